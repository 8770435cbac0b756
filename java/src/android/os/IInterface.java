package android.os;

/** The base of every interface that AIDL generates. */
public interface IInterface {
    /** The binder behind this stub or proxy. */
    IBinder asBinder();
}
