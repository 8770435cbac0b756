package android.os;

import java.util.HashMap;
import java.util.Map;

import android.os.ServiceManagerNative.Proxy;

/** The services that this process has added, kept so that a manager which restarts can be told again. */
final class Registrations {
    private final Map<String, Entry> entries = new HashMap<>();
    private final IBinder replacementWatch = new ReplacementWatch();
    private final Runnable findNextManager;

    /** The manager that has all the entries, and whose death we will hear of. Null once it has died. */
    private Proxy told;

    /** {@code findNextManager} runs when the manager dies, and must lead to a call of {@link #follow}. */
    Registrations(Runnable findNextManager) {
        this.findNextManager = findNextManager;
    }

    synchronized void add(Proxy manager, String name, Entry entry) throws RemoteException {
        follow(manager);
        tell(manager, name, entry);
        entries.put(name, entry);
    }

    /** If this manager is new, gives it our services. */
    synchronized void follow(Proxy manager) throws RemoteException {
        if (told != null && told.asBinder() == manager.asBinder()) {
            return;
        }
        manager.asBinder().linkToDeath(this::managerDied, 0);
        for (String name : entries.keySet().toArray(String[]::new)) {
            try {
                // Whoever registered the name with the new manager did so after us, and keeps it.
                if (hasRival(manager, name)) {
                    entries.remove(name);
                } else {
                    tell(manager, name, entries.get(name));
                }
            } catch (RuntimeException refusal) {
                Failures.log("the new service manager refuses " + name, refusal);
            }
        }
        told = manager;
    }

    private synchronized void managerDied() {
        told = null;
        findNextManager.run();
    }

    private void tell(Proxy manager, String name, Entry entry) throws RemoteException {
        manager.addService(name, entry.service(), entry.allowIsolated(), entry.dumpPriority());
        try {
            manager.subscribe(name, replacementWatch);
        } catch (SecurityException | IllegalStateException refusal) {
            // The policy lets us add the name but not watch it. The service is registered all the same.
        }
    }

    private boolean hasRival(Proxy manager, String name) throws RemoteException {
        try {
            IBinder holder = manager.checkService(name);
            return holder != null && holder != entries.get(name).service();
        } catch (SecurityException mayNotLook) {
            return false;
        }
    }

    private synchronized void dropIfReplaced(String name, IBinder announced) throws RemoteException {
        Entry entry = entries.get(name);
        if (told == null || entry == null || entry.service() == announced) {
            return;
        }
        // The notification may be older than our own registration, so ask.
        if (told.checkService(name) != entry.service()) {
            entries.remove(name);
            told.unsubscribe(name, replacementWatch);
        }
    }

    record Entry(IBinder service, boolean allowIsolated, int dumpPriority) {
    }

    /** Subscribes to each name that this process added, to learn when another process takes it over. */
    private final class ReplacementWatch extends Binder {
        private static final String DESCRIPTOR = "android.os.IServiceCallback";

        ReplacementWatch() {
            super(DESCRIPTOR);
        }

        @Override
        protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
            if (code != FIRST_CALL_TRANSACTION) {
                return super.onTransact(code, data, reply, flags);
            }
            data.enforceInterface(DESCRIPTOR);
            try {
                dropIfReplaced(data.readString(), data.readStrongBinder());
            } catch (DeadObjectException gone) {
                // The next manager is asked about rivals.
            }
            return true;
        }
    }
}
