package android.os;

import java.io.FileDescriptor;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;

import com.android.internal.os.BinderInternal;

/**
 * An object of this process that others can call, and the base of every stub that AIDL generates. A plain one serves as
 * a token. It stays alive while another process holds it.
 */
public class Binder implements IBinder {
    private static final int OK = 0;
    private static final int UNKNOWN_TRANSACTION = -74;
    private static final int UNKNOWN_ERROR = Integer.MIN_VALUE;

    /** The C++ half, while anything holds that. Only native code uses the field. */
    private long twin;

    private volatile String descriptor;
    private volatile IInterface owner;

    public Binder() {
    }

    public Binder(String descriptor) {
        this.descriptor = descriptor;
    }

    /** The pid of the caller that this thread serves: 0 in a oneway call, and this process's outside a call. */
    public static final int getCallingPid() {
        return Native.getCallingPid();
    }

    /** The uid of the caller that this thread serves, or this process's outside a call. */
    public static final int getCallingUid() {
        return Native.getCallingUid();
    }

    /** Makes the caller look like this process, until {@link #restoreCallingIdentity} or the end of the call. */
    public static final long clearCallingIdentity() {
        return Native.clearCallingIdentity();
    }

    public static final void restoreCallingIdentity(long token) {
        Native.restoreCallingIdentity(token);
    }

    /** See {@link BinderInternal#joinThreadPool}. */
    public static final void joinThreadPool() {
        BinderInternal.joinThreadPool();
    }

    /** Says which interface this object implements. Call it before the object is first sent. */
    public void attachInterface(IInterface implementation, String interfaceDescriptor) {
        owner = implementation;
        descriptor = interfaceDescriptor;
    }

    @Override
    public String getInterfaceDescriptor() {
        return descriptor;
    }

    @Override
    public IInterface queryLocalInterface(String wanted) {
        return wanted != null && wanted.equals(descriptor) ? owner : null;
    }

    @Override
    public boolean pingBinder() {
        return true;
    }

    @Override
    public boolean isBinderAlive() {
        return true;
    }

    /** Does nothing: no code is left to tell when this process ends. */
    @Override
    public void linkToDeath(DeathRecipient recipient, int flags) {
    }

    @Override
    public boolean unlinkToDeath(DeathRecipient recipient, int flags) {
        return true;
    }

    @Override
    public void dump(FileDescriptor fd, String[] args) {
        try (ParcelFileDescriptor copy = ParcelFileDescriptor.dup(fd);
                PrintWriter out = new PrintWriter(
                        new ParcelFileDescriptor.AutoCloseOutputStream(copy), false, StandardCharsets.UTF_8)) {
            dump(fd, out, args);
        } catch (IOException failure) {
            Failures.log("cannot dump " + this, failure);
        }
    }

    /** Override it to write this object's state, for people to read. */
    protected void dump(FileDescriptor fd, PrintWriter out, String[] args) {
    }

    /** Runs the call on this thread, also if it is oneway. */
    @Override
    public final boolean transact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
        if (data != null) {
            data.setDataPosition(0);
        }
        boolean known = onTransact(code, data, reply, flags);
        if (reply != null) {
            reply.setDataPosition(0);
        }
        return known;
    }

    /**
     * Serves one call, and returns false if it does not know the code. Several threads may be in it at once, but only
     * one with a oneway call. The parcels cannot be used after it returns.
     */
    protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
        switch (code) {
            case INTERFACE_TRANSACTION:
                reply.writeString(getInterfaceDescriptor());
                return true;
            case DUMP_TRANSACTION:
                FileDescriptor fd = data.readRawFileDescriptor();
                try {
                    dump(fd, data.createStringArray());
                } finally {
                    ParcelFileDescriptor.closeQuietly(fd);
                }
                return true;
            default:
                return false;
        }
    }

    /** Where calls from other processes enter. Returns a {@code status_t}. */
    private int serve(int code, long dataAddress, long replyAddress, int flags) {
        NativeParcel data = NativeParcel.borrow(dataAddress, false);
        NativeParcel reply = NativeParcel.borrow(replyAddress, true);
        try {
            return onTransact(code, new Parcel(data), new Parcel(reply), flags) ? OK : UNKNOWN_TRANSACTION;
        } catch (Throwable thrown) {
            boolean oneway = (flags & FLAG_ONEWAY) != 0;
            if (oneway || Failures.codeOf(thrown) == 0) {
                Failures.log("an exception escaped from call " + code + " to " + getClass().getName(), thrown);
                return oneway ? OK : UNKNOWN_ERROR;
            }
            reply.setSize(0);
            new Parcel(reply).writeException((Exception) thrown);
            return OK;
        } finally {
            data.revoke();
            reply.revoke();
        }
    }
}
