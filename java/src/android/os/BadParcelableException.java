package android.os;

/** A parcel does not hold what was expected. */
public class BadParcelableException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public BadParcelableException() {
    }

    public BadParcelableException(String message) {
        super(message);
    }
}
