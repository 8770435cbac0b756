package binderpp.registry;

import binderpp.registry.IWatcher;

/** The binder extension of binderpp's manager, for what Android's cannot do: to follow every name at once. */
interface IEvents {
    /** Tells `watcher` of each change to a name that the caller may list, until the watcher's process ends. */
    void watch(IWatcher watcher);
}
