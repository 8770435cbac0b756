package android.os;

/** A value that can travel in a {@link Parcel}. Its class also has a static {@link Creator} named {@code CREATOR}. */
public interface Parcelable {
    /** The value is a method's result, and may release what it owns once it is written. */
    int PARCELABLE_WRITE_RETURN_VALUE = 1;

    /** What {@link #describeContents} returns for a value that holds a descriptor. */
    int CONTENTS_FILE_DESCRIPTOR = 1;

    int describeContents();

    void writeToParcel(Parcel destination, int flags);

    /** Makes values of one class from parcels. */
    interface Creator<T> {
        T createFromParcel(Parcel source);

        T[] newArray(int size);
    }
}
