package javatest;

import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;

import android.os.BadParcelableException;
import android.os.Binder;
import android.os.NetworkOnMainThreadException;
import android.os.RemoteException;
import android.os.ServiceSpecificException;

/** Does what IPartner.aidl says, and notes the threads on which it ran. */
class Partner extends IPartner.Stub {
    static final String MESSAGE = "planned é";
    static final Map<Integer, RuntimeException> EXCEPTIONS = Map.of(
            -1, new SecurityException(MESSAGE),
            -2, new BadParcelableException(MESSAGE),
            -3, new IllegalArgumentException(MESSAGE),
            -4, new NullPointerException(MESSAGE),
            -5, new IllegalStateException(MESSAGE),
            -6, new NetworkOnMainThreadException(MESSAGE),
            -7, new UnsupportedOperationException(MESSAGE),
            -8, new ServiceSpecificException(42, MESSAGE));

    final Set<Thread> threads = ConcurrentHashMap.newKeySet();
    private final Queue<Integer> posted = new ConcurrentLinkedQueue<>();

    @Override
    public int bounce(IPartner other, int levels) throws RemoteException {
        threads.add(Thread.currentThread());
        return levels == 0 ? 0 : other.bounce(this, levels - 1) + 1;
    }

    @Override
    public void raise(int code) {
        throw EXCEPTIONS.getOrDefault(code, new ArithmeticException(MESSAGE));
    }

    @Override
    public int[] identify() {
        int pid = Binder.getCallingPid();
        long token = Binder.clearCallingIdentity();
        int cleared = Binder.getCallingPid();
        Binder.restoreCallingIdentity(token);
        return new int[] {pid, Binder.getCallingUid(), cleared, Binder.getCallingPid()};
    }

    @Override
    public void post(int number) {
        threads.add(Thread.currentThread());
        posted.add(number);
    }

    @Override
    public int[] posted() {
        return posted.stream().mapToInt(Integer::intValue).toArray();
    }
}
