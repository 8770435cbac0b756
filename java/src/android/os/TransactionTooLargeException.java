package android.os;

/** A call or its reply exceeds the limit of the process that was to receive it. */
public class TransactionTooLargeException extends RemoteException {
    private static final long serialVersionUID = 1;

    public TransactionTooLargeException() {
    }

    public TransactionTooLargeException(String message) {
        super(message);
    }
}
