# shellcheck shell=bash
# Bash completion for binderctl: commands, options, services and methods.

# Offers those lines of its input that begin with $1. Unlike `compgen -W`, it expands nothing that a service chose.
_binderctl_offer() {
    local line
    while IFS= read -r line; do
        if [[ $line == "$1"* && $line =~ ^[[:alnum:]_./-]+$ ]]; then COMPREPLY+=("$line"); fi
    done
}

_binderctl() {
    local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} operands=() types=() i
    COMPREPLY=()
    if ((COMP_CWORD == 1)); then
        _binderctl_offer "$word" < <(printf '%s\n' list describe call ping dump shell wait watch doctor run --help --version)
        return
    fi

    for ((i = 2; i < COMP_CWORD; i++)); do
        case ${COMP_WORDS[i]} in
        --aidl | -I | --include | --timeout | --policy | --android)
            previous=${COMP_WORDS[i]}
            [[ ${COMP_WORDS[i + 1]} != = ]] || ((++i)) # Bash splits --aidl=FILE into three words.
            if ((++i >= COMP_CWORD)); then
                case $previous in
                --android) _binderctl_offer "$word" < <(printf '%s\n' 11 12 13 14 15r1 15r10 15r26 16) ;;
                --timeout) ;;
                *) compopt -o default 2>/dev/null ;;
                esac
                return 0
            fi
            case $previous in --aidl | -I | --include) types+=("$previous" "${COMP_WORDS[i]}") ;; esac
            ;;
        -*) ;;
        *) operands+=("${COMP_WORDS[i]}") ;;
        esac
    done

    if [[ $word == -* ]]; then
        _binderctl_offer "$word" < <("$program" "$command" --help 2>/dev/null | grep -oE -- '--[a-z]+')
        return
    fi
    case $command:${#operands[@]} in
    describe:0 | call:0 | ping:0 | dump:0 | shell:0 | wait:*)
        _binderctl_offer "$word" < <("$program" list --names --timeout 2 2>/dev/null)
        ;;
    call:1)
        _binderctl_offer "$word" < <("$program" describe --names --timeout 2 "${types[@]}" -- "${operands[0]}" 2>/dev/null)
        ;;
    run:0) mapfile -t COMPREPLY < <(compgen -c -- "$word") ;;
    run:* | call:*) compopt -o default 2>/dev/null ;;
    esac
    return 0
}

complete -F _binderctl binderctl
