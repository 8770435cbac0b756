package android.os;

/** The object's process has ended. */
public class DeadObjectException extends RemoteException {
    private static final long serialVersionUID = 1;

    public DeadObjectException() {
    }

    public DeadObjectException(String message) {
        super(message);
    }
}
