package android.os;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Function;

/** Maps exceptions to Android's codes and back. Native code calls the {@code raise} methods, with text in UTF-8. */
final class Failures {
    private static final int EX_SERVICE_SPECIFIC = -8;

    private static final int NO_MEMORY = -12;
    private static final int DEAD_OBJECT = -32;
    private static final int TOO_LARGE = -90;

    private static final List<Kind> KINDS = List.of(
            new Kind(-1, SecurityException.class, SecurityException::new),
            new Kind(-2, BadParcelableException.class, BadParcelableException::new),
            new Kind(-3, IllegalArgumentException.class, IllegalArgumentException::new),
            new Kind(-4, NullPointerException.class, NullPointerException::new),
            new Kind(-5, IllegalStateException.class, IllegalStateException::new),
            new Kind(-6, NetworkOnMainThreadException.class, NetworkOnMainThreadException::new),
            new Kind(-7, UnsupportedOperationException.class, UnsupportedOperationException::new));

    private Failures() {
    }

    /** The code under which {@code thrown} travels, or 0 if it has none. */
    static int codeOf(Throwable thrown) {
        if (thrown instanceof ServiceSpecificException) {
            return EX_SERVICE_SPECIFIC;
        }
        for (Kind kind : KINDS) {
            if (kind.type.isInstance(thrown)) {
                return kind.code;
            }
        }
        return 0;
    }

    static void log(String what, Throwable thrown) {
        System.getLogger("binderpp").log(System.Logger.Level.ERROR, what, thrown);
    }

    /** Throws the exception that a service sent. */
    static void raiseFromService(int code, int serviceError, byte[] message) {
        if (code == EX_SERVICE_SPECIFIC) {
            throw new ServiceSpecificException(serviceError, text(message));
        }
        for (Kind kind : KINDS) {
            if (kind.code == code) {
                throw kind.create.apply(text(message));
            }
        }
        throw new RuntimeException(text(message) + " (exception " + code + ")");
    }

    static void raiseFromCall(int status, byte[] message) throws RemoteException {
        switch (status) {
            case DEAD_OBJECT:
                throw new DeadObjectException(text(message));
            case TOO_LARGE:
                throw new TransactionTooLargeException(text(message));
            default:
                throw new RemoteException(text(message));
        }
    }

    static void raiseFromParcel(int status, byte[] message) {
        if (status == NO_MEMORY) {
            throw new OutOfMemoryError(text(message));
        }
        throw new BadParcelableException(text(message));
    }

    static void raiseFromSystem(int status, byte[] message) throws IOException {
        throw new IOException(text(message));
    }

    static void raiseIllegalState(int status, byte[] message) {
        throw new IllegalStateException(text(message));
    }

    private static String text(byte[] utf8) {
        return new String(utf8, StandardCharsets.UTF_8);
    }

    private static final class Kind {
        private final int code;
        private final Class<?> type;
        private final Function<String, RuntimeException> create;

        Kind(int code, Class<?> type, Function<String, RuntimeException> create) {
            this.code = code;
            this.type = type;
            this.create = create;
        }
    }
}
