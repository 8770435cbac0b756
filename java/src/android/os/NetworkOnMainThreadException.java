package android.os;

/** One of the exceptions that Android's services send. Nothing here raises it by itself. */
public class NetworkOnMainThreadException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public NetworkOnMainThreadException() {
    }

    public NetworkOnMainThreadException(String message) {
        super(message);
    }
}
