package android.os;

/** A call or its reply could not be delivered, or the service failed in a way that has no code. */
public class RemoteException extends Exception {
    private static final long serialVersionUID = 1;

    public RemoteException() {
    }

    public RemoteException(String message) {
        super(message);
    }

    /** Throws this exception inside an unchecked one. The result type lets a caller write {@code throw}. */
    public RuntimeException rethrowAsRuntimeException() {
        throw new RuntimeException(this);
    }
}
