package android.os;

import java.io.FileDescriptor;

/** An object that can be called: a {@link Binder} in this process, or a {@link BinderProxy}. Safe on any thread. */
public interface IBinder {
    int FIRST_CALL_TRANSACTION = 0x00000001;
    int LAST_CALL_TRANSACTION = 0x00ffffff;
    int PING_TRANSACTION = 0x5f504e47;
    int DUMP_TRANSACTION = 0x5f444d50;
    int INTERFACE_TRANSACTION = 0x5f4e5446;

    /** The call returns once it is queued, and has no reply. */
    int FLAG_ONEWAY = 0x01;

    /** The transport wipes the request and the reply after use. */
    int FLAG_CLEAR_BUF = 0x20;

    /** Hears that the process of an object has ended. */
    interface DeathRecipient {
        /** Runs once for each link, on a pool thread. */
        void binderDied();

        /** The same, for a recipient that watches several objects. */
        default void binderDied(IBinder who) {
            binderDied();
        }
    }

    /**
     * Sends {@code data} to method {@code code}, and waits for the reply unless the call is oneway. {@code reply} may
     * be null. Returns false if the object has no such method.
     */
    boolean transact(int code, Parcel data, Parcel reply, int flags) throws RemoteException;

    /** Null if the object has no interface. */
    String getInterfaceDescriptor() throws RemoteException;

    /** The object itself, if it lives in this process and implements the interface. Otherwise null. */
    IInterface queryLocalInterface(String descriptor);

    /** Whether a round trip to the object succeeds. */
    boolean pingBinder();

    /** False once the object is known to be dead. It makes no call. */
    boolean isBinderAlive();

    /** Has the object write its state to {@code fd}, for people to read. */
    void dump(FileDescriptor fd, String[] args) throws RemoteException;

    /**
     * Asks to hear when the object's process ends, and throws {@link DeadObjectException} if that is known already.
     * The link keeps both the recipient and this binder until it fires or is removed.
     */
    void linkToDeath(DeathRecipient recipient, int flags) throws RemoteException;

    /**
     * Removes one link. Returns false if the notice has gone out, and throws {@link java.util.NoSuchElementException}
     * if the object lives and there is no such link.
     */
    boolean unlinkToDeath(DeathRecipient recipient, int flags);
}
