package android.os;

/** The registry of a context's services. {@link ServiceManager} is the easy way to use it. */
public interface IServiceManager extends IInterface {
    String DESCRIPTOR = "android.os.IServiceManager";

    int DUMP_FLAG_PRIORITY_CRITICAL = 1;
    int DUMP_FLAG_PRIORITY_HIGH = 2;
    int DUMP_FLAG_PRIORITY_NORMAL = 4;
    int DUMP_FLAG_PRIORITY_DEFAULT = 8;
    int DUMP_FLAG_PRIORITY_ALL = 15;

    /** Null if the service is not registered. The manager may then start it. */
    IBinder getService(String name) throws RemoteException;

    /** Null if the service is not registered. */
    IBinder checkService(String name) throws RemoteException;

    /** Registers {@code service} in place of what the name had. */
    void addService(String name, IBinder service, boolean allowIsolated, int dumpPriority) throws RemoteException;

    /** The names whose priority shares a bit with {@code dumpPriority}. */
    String[] listServices(int dumpPriority) throws RemoteException;

    /** Whether the manager's policy declares the service, running or not. */
    boolean isDeclared(String name) throws RemoteException;
}
