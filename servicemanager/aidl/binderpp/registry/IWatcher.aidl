package binderpp.registry;

oneway interface IWatcher {
    void onAdded(String name, int pid);
    void onRemoved(String name);

    /** The watcher was too slow, and missed some changes: it should list the services again. */
    void onEventsLost();
}
