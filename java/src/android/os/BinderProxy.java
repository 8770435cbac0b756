package android.os;

import java.io.FileDescriptor;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Stands for an object of another process, and keeps it alive until the proxy is collected. An object has one. */
public final class BinderProxy implements IBinder {
    /** The proxies that have recipients, so that no link lapses because the collector has run. */
    private static final Set<BinderProxy> LINKED = ConcurrentHashMap.newKeySet();

    /** Of a C++ strong pointer. The native methods are not static, so the proxy outlives each use of it. */
    private final long address;

    /** Its monitor guards it and {@link #announced}. */
    private final List<DeathRecipient> recipients = new ArrayList<>(0);
    private boolean announced;

    private BinderProxy(long address) {
        this.address = address;
        Native.CLEANER.register(this, () -> Native.deleteProxy(address));
    }

    @Override
    public boolean transact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
        NativeParcel answer = reply == null ? null : reply.peer();
        return data.peer().<RemoteException>lend(false, request -> answer == null
                ? call(code, request, 0, flags)
                : answer.<RemoteException>lend(true, room -> call(code, request, room, flags)));
    }

    @Override
    public String getInterfaceDescriptor() throws RemoteException {
        Parcel data = Parcel.obtain();
        Parcel reply = Parcel.obtain();
        try {
            String descriptor = transact(INTERFACE_TRANSACTION, data, reply, 0) ? reply.readString() : null;
            return "".equals(descriptor) ? null : descriptor;
        } finally {
            reply.recycle();
            data.recycle();
        }
    }

    @Override
    public IInterface queryLocalInterface(String descriptor) {
        return null;
    }

    @Override
    public native boolean pingBinder();

    @Override
    public native boolean isBinderAlive();

    @Override
    public void dump(FileDescriptor fd, String[] args) throws RemoteException {
        Parcel data = Parcel.obtain();
        try {
            data.writeFileDescriptor(fd);
            data.writeStringArray(args == null ? new String[0] : args);
            transact(DUMP_TRANSACTION, data, null, 0);
        } finally {
            data.recycle();
        }
    }

    @Override
    public void linkToDeath(DeathRecipient recipient, int flags) throws RemoteException {
        Objects.requireNonNull(recipient, "the recipient is null");
        synchronized (recipients) {
            if (recipients.isEmpty()) {
                link();
                LINKED.add(this);
            }
            recipients.add(recipient);
        }
    }

    @Override
    public boolean unlinkToDeath(DeathRecipient recipient, int flags) {
        synchronized (recipients) {
            if (!recipients.remove(recipient)) {
                if (announced || !isBinderAlive()) {
                    return false;
                }
                throw new NoSuchElementException("the recipient is not linked to this binder");
            }
            if (recipients.isEmpty()) {
                unlink();
                LINKED.remove(this);
            }
            return true;
        }
    }

    /** Native code calls it on a pool thread. */
    private void announceDeath() {
        List<DeathRecipient> told;
        synchronized (recipients) {
            announced = true;
            told = List.copyOf(recipients);
            recipients.clear();
            LINKED.remove(this);
        }
        for (DeathRecipient recipient : told) {
            try {
                recipient.binderDied(this);
            } catch (Throwable thrown) {
                Failures.log("an exception escaped from a death recipient", thrown);
            }
        }
    }

    private native boolean call(int code, long data, long reply, int flags) throws RemoteException;

    private native void link() throws RemoteException;

    private native void unlink();
}
