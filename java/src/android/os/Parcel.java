package android.os;

import java.io.FileDescriptor;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * The arguments or the result of a call, in Android's format. Reads and writes share one position.
 *
 * <p>A parcel is for one thread at a time. A read of something that is not there throws {@link BadParcelableException},
 * and any use after {@link #recycle} throws {@link IllegalStateException}. Strings, binders, arrays and lists may be
 * null. For an array or list, {@code create...} returns a new one and {@code read...} fills the one that it is given.
 */
public final class Parcel {
    private NativeParcel peer;

    Parcel(NativeParcel peer) {
        this.peer = peer;
    }

    /** An empty parcel. */
    public static Parcel obtain() {
        return new Parcel(NativeParcel.obtain());
    }

    /** Releases the parcel's memory, binders and descriptors now, and not when it is collected. */
    public void recycle() {
        NativeParcel released = peer;
        if (released != null) {
            released.recycle();
            peer = null;
        }
    }

    NativeParcel peer() {
        NativeParcel current = peer;
        if (current == null) {
            throw new IllegalStateException("the parcel has been recycled: obtain a new one");
        }
        return current;
    }

    // The bytes.

    public int dataSize() {
        return peer().size();
    }

    public int dataPosition() {
        return peer().position();
    }

    public int dataAvail() {
        return dataSize() - dataPosition();
    }

    /** A position past the end means the end. */
    public void setDataPosition(int position) {
        peer().setPosition(notNegative(position));
    }

    /** Cuts the parcel, or extends it with zeros. */
    public void setDataSize(int size) {
        peer().setSize(notNegative(size));
    }

    public boolean hasFileDescriptors() {
        return peer().hasDescriptors();
    }

    /** Writes a range of another parcel, with the binders and descriptors in it. */
    public void appendFrom(Parcel source, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, source.dataSize());
        source.peer().lend(false, address -> peer().appendFrom(address, offset, length));
    }

    /** A copy of the bytes. The parcel must hold no binder and no descriptor. */
    public byte[] marshall() {
        byte[] bytes = peer().marshall();
        if (bytes == null) {
            throw new IllegalStateException("a parcel that holds binders or descriptors is more than its bytes");
        }
        return bytes;
    }

    /** Replaces the contents, and leaves the position at the end. */
    public void unmarshall(byte[] bytes, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, bytes.length);
        setDataSize(0);
        peer().writeBytes(bytes, offset, length);
        setDataSize(length);
    }

    // What opens a request and a reply.

    public void writeInterfaceToken(String descriptor) {
        peer().writeToken(Objects.requireNonNull(descriptor));
    }

    /** Throws {@link SecurityException} if the request is for another interface. */
    public void enforceInterface(String descriptor) {
        if (!peer().readToken(Objects.requireNonNull(descriptor))) {
            throw new SecurityException("the call is not for the interface " + descriptor);
        }
    }

    public void writeNoException() {
        writeInt(0);
    }

    /** An exception that has none of Android's codes is thrown instead, inside a {@link RuntimeException}. */
    public void writeException(Exception exception) {
        int code = Failures.codeOf(exception);
        if (code == 0) {
            throw new RuntimeException("this kind of exception cannot travel in a parcel", exception);
        }
        int error = exception instanceof ServiceSpecificException
                ? ((ServiceSpecificException) exception).errorCode : 0;
        String message = Objects.toString(exception.getMessage(), "");
        peer().writeException(code, error, message.getBytes(StandardCharsets.UTF_8));
    }

    /** Throws the exception that the reply holds, if it holds one. */
    public void readException() {
        peer().readException();
    }

    // Single values.

    public void writeInt(int value) {
        peer().writeInt(value);
    }

    public int readInt() {
        return peer().readInt();
    }

    public void writeLong(long value) {
        peer().writeLong(value);
    }

    public long readLong() {
        return peer().readLong();
    }

    public void writeBoolean(boolean value) {
        writeInt(value ? 1 : 0);
    }

    public boolean readBoolean() {
        return readInt() != 0;
    }

    public void writeByte(byte value) {
        writeInt(value);
    }

    public byte readByte() {
        return (byte) readInt();
    }

    public void writeFloat(float value) {
        writeInt(Float.floatToRawIntBits(value));
    }

    public float readFloat() {
        return Float.intBitsToFloat(readInt());
    }

    public void writeDouble(double value) {
        writeLong(Double.doubleToRawLongBits(value));
    }

    public double readDouble() {
        return Double.longBitsToDouble(readLong());
    }

    public void writeString(String value) {
        peer().writeString(value);
    }

    public String readString() {
        return peer().readString();
    }

    public void writeStrongBinder(IBinder value) {
        if (value != null && !(value instanceof Binder || value instanceof BinderProxy)) {
            throw new IllegalArgumentException("only a Binder or a BinderProxy can travel, not " + value.getClass());
        }
        peer().writeBinder(value);
    }

    public void writeStrongInterface(IInterface value) {
        writeStrongBinder(value == null ? null : value.asBinder());
    }

    public IBinder readStrongBinder() {
        return peer().readBinder();
    }

    /** The parcel keeps a duplicate. */
    public void writeFileDescriptor(FileDescriptor value) {
        if (!value.valid()) {
            throw new IllegalArgumentException("the descriptor is closed");
        }
        peer().writeDescriptor(ParcelFileDescriptor.numberOf(value));
    }

    public ParcelFileDescriptor readFileDescriptor() {
        return new ParcelFileDescriptor(readRawFileDescriptor());
    }

    public void writeRawFileDescriptor(FileDescriptor value) {
        writeFileDescriptor(value);
    }

    /** A duplicate that only the caller will close, for instance through a stream. */
    public FileDescriptor readRawFileDescriptor() {
        return ParcelFileDescriptor.wrap(peer().readDescriptor());
    }

    public <T extends Parcelable> void writeTypedObject(T value, int flags) {
        writeBoolean(value != null);
        if (value != null) {
            value.writeToParcel(this, flags);
        }
    }

    public <T> T readTypedObject(Parcelable.Creator<T> creator) {
        return readBoolean() ? creator.createFromParcel(this) : null;
    }

    // Arrays of primitives.

    public void writeByteArray(byte[] values, int offset, int length) {
        if (values != null) {
            Objects.checkFromIndexSize(offset, length, values.length);
        }
        Sequences.writePacked(this, values, offset, length, Byte.BYTES);
    }

    public void writeByteArray(byte[] values) {
        Sequences.writePacked(this, values, Byte.BYTES);
    }

    public byte[] createByteArray() {
        return Sequences.readPacked(this, byte[]::new, Byte.BYTES);
    }

    public void readByteArray(byte[] values) {
        Sequences.copy(createByteArray(), values);
    }

    public void writeIntArray(int[] values) {
        Sequences.writePacked(this, values, Integer.BYTES);
    }

    public int[] createIntArray() {
        return Sequences.readPacked(this, int[]::new, Integer.BYTES);
    }

    public void readIntArray(int[] values) {
        Sequences.copy(createIntArray(), values);
    }

    public void writeLongArray(long[] values) {
        Sequences.writePacked(this, values, Long.BYTES);
    }

    public long[] createLongArray() {
        return Sequences.readPacked(this, long[]::new, Long.BYTES);
    }

    public void readLongArray(long[] values) {
        Sequences.copy(createLongArray(), values);
    }

    public void writeFloatArray(float[] values) {
        Sequences.writePacked(this, values, Float.BYTES);
    }

    public float[] createFloatArray() {
        return Sequences.readPacked(this, float[]::new, Float.BYTES);
    }

    public void readFloatArray(float[] values) {
        Sequences.copy(createFloatArray(), values);
    }

    public void writeDoubleArray(double[] values) {
        Sequences.writePacked(this, values, Double.BYTES);
    }

    public double[] createDoubleArray() {
        return Sequences.readPacked(this, double[]::new, Double.BYTES);
    }

    public void readDoubleArray(double[] values) {
        Sequences.copy(createDoubleArray(), values);
    }

    public void writeBooleanArray(boolean[] values) {
        Sequences.writeWidened(this, values, i -> values[i] ? 1 : 0);
    }

    public boolean[] createBooleanArray() {
        return Sequences.readWidened(this, boolean[]::new, (values, i, word) -> values[i] = word != 0);
    }

    public void readBooleanArray(boolean[] values) {
        Sequences.copy(createBooleanArray(), values);
    }

    public void writeCharArray(char[] values) {
        Sequences.writeWidened(this, values, i -> values[i]);
    }

    public char[] createCharArray() {
        return Sequences.readWidened(this, char[]::new, (values, i, word) -> values[i] = (char) word);
    }

    public void readCharArray(char[] values) {
        Sequences.copy(createCharArray(), values);
    }

    // Arrays and lists of objects.

    public void writeStringArray(String[] values) {
        Sequences.write(this, values, this::writeString);
    }

    public String[] createStringArray() {
        return Sequences.readArray(this, String[]::new, this::readString);
    }

    public void readStringArray(String[] values) {
        Sequences.copy(createStringArray(), values);
    }

    public void writeStringList(List<String> values) {
        Sequences.write(this, values, this::writeString);
    }

    public ArrayList<String> createStringArrayList() {
        return Sequences.readList(this, this::readString);
    }

    public void readStringList(List<String> values) {
        Sequences.replace(createStringArrayList(), values);
    }

    public void writeBinderArray(IBinder[] values) {
        Sequences.write(this, values, this::writeStrongBinder);
    }

    public IBinder[] createBinderArray() {
        return Sequences.readArray(this, IBinder[]::new, this::readStrongBinder);
    }

    public void readBinderArray(IBinder[] values) {
        Sequences.copy(createBinderArray(), values);
    }

    public void writeBinderList(List<IBinder> values) {
        Sequences.write(this, values, this::writeStrongBinder);
    }

    public ArrayList<IBinder> createBinderArrayList() {
        return Sequences.readList(this, this::readStrongBinder);
    }

    public void readBinderList(List<IBinder> values) {
        Sequences.replace(createBinderArrayList(), values);
    }

    public void writeRawFileDescriptorArray(FileDescriptor[] values) {
        Sequences.write(this, values, this::writeRawFileDescriptor);
    }

    public FileDescriptor[] createRawFileDescriptorArray() {
        return Sequences.readArray(this, FileDescriptor[]::new, this::readRawFileDescriptor);
    }

    public void readRawFileDescriptorArray(FileDescriptor[] values) {
        Sequences.copy(createRawFileDescriptorArray(), values);
    }

    public <T extends Parcelable> void writeTypedArray(T[] values, int flags) {
        Sequences.write(this, values, value -> writeTypedObject(value, flags));
    }

    public <T> T[] createTypedArray(Parcelable.Creator<T> creator) {
        return Sequences.readArray(this, creator::newArray, () -> readTypedObject(creator));
    }

    public <T> void readTypedArray(T[] values, Parcelable.Creator<T> creator) {
        Sequences.copy(createTypedArray(creator), values);
    }

    public <T extends Parcelable> void writeTypedList(List<T> values) {
        Sequences.write(this, values, value -> writeTypedObject(value, 0));
    }

    public <T> ArrayList<T> createTypedArrayList(Parcelable.Creator<T> creator) {
        return Sequences.readList(this, () -> readTypedObject(creator));
    }

    public <T> void readTypedList(List<T> values, Parcelable.Creator<T> creator) {
        Sequences.replace(createTypedArrayList(creator), values);
    }

    private static int notNegative(int value) {
        if (value < 0) {
            throw new IllegalArgumentException("a position or size cannot be " + value);
        }
        return value;
    }
}
