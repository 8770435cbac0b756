package android.os;

import java.util.function.Consumer;
import java.util.function.Function;

/** Turns handle 0 into an {@link IServiceManager}. */
public final class ServiceManagerNative {
    private ServiceManagerNative() {
    }

    /** Null for null. The proxy uses the codes of binderpp's manager, which are those of Android 16. */
    public static IServiceManager asInterface(IBinder binder) {
        return binder == null ? null : new Proxy(binder);
    }

    static final class Proxy implements IServiceManager {
        private static final int GET_SERVICE = 1;
        private static final int CHECK_SERVICE = 3;
        private static final int ADD_SERVICE = 5;
        private static final int LIST_SERVICES = 6;
        private static final int REGISTER_FOR_NOTIFICATIONS = 7;
        private static final int UNREGISTER_FOR_NOTIFICATIONS = 8;
        private static final int IS_DECLARED = 9;

        private final IBinder remote;

        Proxy(IBinder remote) {
            this.remote = remote;
        }

        @Override
        public IBinder asBinder() {
            return remote;
        }

        @Override
        public IBinder getService(String name) throws RemoteException {
            return call(GET_SERVICE, data -> data.writeString(name), Parcel::readStrongBinder);
        }

        @Override
        public IBinder checkService(String name) throws RemoteException {
            return call(CHECK_SERVICE, data -> data.writeString(name), Parcel::readStrongBinder);
        }

        @Override
        public void addService(String name, IBinder service, boolean allowIsolated, int dumpPriority)
                throws RemoteException {
            call(ADD_SERVICE, data -> {
                data.writeString(name);
                data.writeStrongBinder(service);
                data.writeBoolean(allowIsolated);
                data.writeInt(dumpPriority);
            }, reply -> null);
        }

        @Override
        public String[] listServices(int dumpPriority) throws RemoteException {
            return call(LIST_SERVICES, data -> data.writeInt(dumpPriority), Parcel::createStringArray);
        }

        @Override
        public boolean isDeclared(String name) throws RemoteException {
            return call(IS_DECLARED, data -> data.writeString(name), Parcel::readBoolean);
        }

        void subscribe(String name, IBinder callback) throws RemoteException {
            sendCallback(REGISTER_FOR_NOTIFICATIONS, name, callback);
        }

        void unsubscribe(String name, IBinder callback) throws RemoteException {
            sendCallback(UNREGISTER_FOR_NOTIFICATIONS, name, callback);
        }

        private void sendCallback(int code, String name, IBinder callback) throws RemoteException {
            call(code, data -> {
                data.writeString(name);
                data.writeStrongBinder(callback);
            }, reply -> null);
        }

        private <T> T call(int code, Consumer<Parcel> arguments, Function<Parcel, T> result) throws RemoteException {
            Parcel data = Parcel.obtain();
            Parcel reply = Parcel.obtain();
            try {
                data.writeInterfaceToken(DESCRIPTOR);
                arguments.accept(data);
                remote.transact(code, data, reply, 0);
                reply.readException();
                return result.apply(reply);
            } finally {
                reply.recycle();
                data.recycle();
            }
        }
    }
}
