package android.os;

import java.util.ArrayDeque;

/**
 * A C++ parcel, and the rules that keep any misuse of it from reaching freed memory.
 *
 * <p>Each native method holds this object's monitor, finds the parcel through {@link #readable} or {@link #writable},
 * and throws {@link IllegalStateException} if that is 0.
 */
final class NativeParcel {
    private static final int POOL_SIZE = 8;
    private static final ThreadLocal<ArrayDeque<NativeParcel>> POOL = ThreadLocal.withInitial(ArrayDeque::new);

    private final boolean owned;
    private long readable;
    private long writable;

    private NativeParcel(long address, boolean mayWrite, boolean owned) {
        this.owned = owned;
        readable = address;
        writable = mayWrite ? address : 0;
    }

    static NativeParcel obtain() {
        NativeParcel pooled = POOL.get().pollLast();
        if (pooled != null) {
            return pooled;
        }
        long address = Native.newParcel();
        NativeParcel created = new NativeParcel(address, true, true);
        Native.CLEANER.register(created, () -> Native.deleteParcel(address));
        return created;
    }

    /** A parcel of an incoming call. It must be {@link #revoke}d before the call returns. */
    static NativeParcel borrow(long address, boolean mayWrite) {
        return new NativeParcel(address, mayWrite, false);
    }

    void recycle() {
        if (owned) {
            reset();
            ArrayDeque<NativeParcel> pool = POOL.get();
            if (pool.size() < POOL_SIZE) {
                pool.addLast(this);
            }
        }
    }

    synchronized void revoke() {
        readable = 0;
        writable = 0;
    }

    /**
     * Runs {@code use} with the parcel's address. Other threads wait meanwhile, and this one, which may serve a nested
     * call, finds the parcel revoked.
     */
    synchronized <X extends Exception> boolean lend(boolean toWrite, Use<X> use) throws X {
        long wasReadable = address(toWrite);
        long wasWritable = writable;
        readable = 0;
        writable = 0;
        try {
            return use.run(wasReadable);
        } finally {
            readable = wasReadable;
            writable = wasWritable;
        }
    }

    private long address(boolean toWrite) {
        if (readable == 0) {
            throw new IllegalStateException("the parcel is part of a call that is under way, or of one that has ended");
        }
        if (toWrite && writable == 0) {
            throw new IllegalStateException("an incoming request cannot be changed: copy it with appendFrom");
        }
        return readable;
    }

    synchronized native int size();

    synchronized native int position();

    synchronized native boolean hasDescriptors();

    synchronized native void setPosition(int position);

    synchronized native void setSize(int size);

    private synchronized native void reset();

    synchronized native boolean appendFrom(long source, int offset, int length);

    /** Null if the parcel holds a binder or a descriptor. */
    synchronized native byte[] marshall();

    synchronized native void writeInt(int value);

    synchronized native void writeLong(long value);

    synchronized native void writeString(String value);

    /** The caller has checked that {@code array} is one of primitives, and has that range of bytes. */
    synchronized native void writeBytes(Object array, int offset, int length);

    synchronized native void writeBinder(IBinder value);

    synchronized native void writeDescriptor(int number);

    synchronized native void writeToken(String descriptor);

    synchronized native void writeException(int code, int serviceError, byte[] message);

    synchronized native int readInt();

    synchronized native long readLong();

    synchronized native String readString();

    /** The caller has checked the same as for {@link #writeBytes}. */
    synchronized native void readBytes(Object array, int length);

    synchronized native IBinder readBinder();

    /** A duplicate, which the caller owns. */
    synchronized native int readDescriptor();

    synchronized native boolean readToken(String descriptor);

    synchronized native void readException();

    interface Use<X extends Exception> {
        boolean run(long address) throws X;
    }
}
