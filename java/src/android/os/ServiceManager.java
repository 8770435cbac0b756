package android.os;

import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

import com.android.internal.os.BinderInternal;

/**
 * Finds and registers services. Safe on any thread.
 *
 * <p>It uses whichever manager runs now, and registers this process's services again when the manager restarts. If none
 * runs, a method waits three seconds for one and then throws {@link IllegalStateException}.
 */
public final class ServiceManager {
    private static final Duration PATIENCE = Duration.ofSeconds(3);
    private static final Duration FOR_EVER = Duration.ofNanos(Long.MAX_VALUE);
    private static final Duration FIRST_PAUSE = Duration.ofMillis(1);
    private static final Duration LONGEST_PAUSE = Duration.ofMillis(100);

    private static final Registrations REGISTRATIONS = new Registrations(ServiceManager::awaitNextManager);

    private ServiceManager() {
    }

    /** Null if the service is not registered. The manager may then start it. */
    public static IBinder getService(String name) {
        return askPatiently(manager -> Optional.ofNullable(manager.getService(checked(name)))).orElse(null);
    }

    /** Null if the service is not registered. */
    public static IBinder checkService(String name) {
        return askPatiently(manager -> Optional.ofNullable(manager.checkService(checked(name)))).orElse(null);
    }

    /** Waits for a manager and for the service, without a limit. Null if this thread is interrupted. */
    public static IBinder waitForService(String name) {
        return retry(FOR_EVER, () -> ask(manager -> manager.getService(checked(name))));
    }

    public static void addService(String name, IBinder service) {
        addService(name, service, false);
    }

    public static void addService(String name, IBinder service, boolean allowIsolated) {
        addService(name, service, allowIsolated, IServiceManager.DUMP_FLAG_PRIORITY_DEFAULT);
    }

    /** Registers {@code service} in place of what the name had. A refusal comes as the manager's own exception. */
    public static void addService(String name, IBinder service, boolean allowIsolated, int dumpPriority) {
        Objects.requireNonNull(service, "the service is null");
        Registrations.Entry entry = new Registrations.Entry(service, allowIsolated, dumpPriority);
        askPatiently(manager -> {
            REGISTRATIONS.add(manager, checked(name), entry);
            return true;
        });
    }

    public static String[] listServices() {
        return askPatiently(manager -> manager.listServices(IServiceManager.DUMP_FLAG_PRIORITY_ALL));
    }

    /** Whether the manager's policy declares the service, running or not. */
    public static boolean isDeclared(String name) {
        return askPatiently(manager -> manager.isDeclared(checked(name)));
    }

    private static String checked(String name) {
        return Objects.requireNonNull(name, "the service's name is null");
    }

    private static void awaitNextManager() {
        Request<Boolean> renewal = manager -> {
            REGISTRATIONS.follow(manager);
            return true;
        };
        Thread waiter = new Thread(() -> retry(FOR_EVER, () -> ask(renewal)), "binder-manager");
        waiter.setDaemon(true);
        waiter.start();
    }

    /** Null if no manager runs, or it dies before it answers. */
    private static <T> T ask(Request<T> request) {
        try {
            IBinder manager = BinderInternal.getContextObject();
            return manager == null ? null : request.send(new ServiceManagerNative.Proxy(manager));
        } catch (DeadObjectException gone) {
            return null;
        } catch (RemoteException failure) {
            throw failure.rethrowAsRuntimeException();
        }
    }

    private static <T> T askPatiently(Request<T> request) {
        T answer = retry(PATIENCE, () -> ask(request));
        if (answer == null) {
            throw new IllegalStateException("no service manager is running: start binderpp-servicemanager, or use "
                    + "`binderctl run -- PROGRAM`");
        }
        return answer;
    }

    /** Tries, ever less often, until there is a result, {@code limit} has passed or this thread is interrupted. */
    private static <T> T retry(Duration limit, Supplier<T> attempt) {
        long start = System.nanoTime();
        for (long pause = FIRST_PAUSE.toNanos();; pause = Math.min(2 * pause, LONGEST_PAUSE.toNanos())) {
            T result = attempt.get();
            boolean late = System.nanoTime() - start >= limit.toNanos();
            if (result != null || late || Thread.currentThread().isInterrupted()) {
                return result;
            }
            LockSupport.parkNanos(pause);
        }
    }

    private interface Request<T> {
        T send(ServiceManagerNative.Proxy manager) throws RemoteException;
    }
}
