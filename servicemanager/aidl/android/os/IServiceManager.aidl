package android.os;

import android.os.ConnectionInfo;
import android.os.IClientCallback;
import android.os.IServiceCallback;
import android.os.Service;
import android.os.ServiceDebugInfo;

/** The registry of a context's services. The order of the methods gives them Android 16's codes. */
interface IServiceManager {
    const int DUMP_FLAG_PRIORITY_CRITICAL = 1;
    const int DUMP_FLAG_PRIORITY_HIGH = 2;
    const int DUMP_FLAG_PRIORITY_NORMAL = 4;
    const int DUMP_FLAG_PRIORITY_DEFAULT = 8;
    const int DUMP_FLAG_PRIORITY_ALL = 15;
    const int DUMP_FLAG_PROTO = 16;
    const int FLAG_IS_LAZY_SERVICE = 1 << 30;

    parcelable CallerContext {
        String sid;
        int pid;
        int uid;
    }

    /** These four are one look-up, which does not wait. An absent service is a null binder. */
    @nullable IBinder getService(String name);
    Service getService2(String name);
    @nullable IBinder checkService(String name);
    Service checkService2(String name);

    void addService(String name, IBinder service, boolean allowIsolated, int dumpPriority);
    String[] listServices(int dumpPriority);

    void registerForNotifications(String name, IServiceCallback callback);
    void unregisterForNotifications(String name, IServiceCallback callback);

    boolean isDeclared(String name);
    String[] getDeclaredInstances(String interfaceName);

    /** Linux has no APEX modules and no manifest with addresses, so these three find nothing. */
    @nullable String updatableViaApex(String name);
    String[] getUpdatableNames(String apexName);
    @nullable ConnectionInfo getConnectionInfo(String name);

    /** Only the process that registered the service may call these two. */
    void registerClientCallback(String name, IBinder service, IClientCallback callback);
    void tryUnregisterService(String name, IBinder service);

    ServiceDebugInfo[] getServiceDebugInfo();

    /** Whether the policy lets `caller` do what `permission` says: "add", "find" or "list". */
    boolean checkServiceAccess(in CallerContext caller, String name, String permission);
}
