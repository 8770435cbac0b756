package android.os;

import java.io.Closeable;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.nio.charset.Charset;

/** Owns a file descriptor that can travel in a call. Close it: the collector does so only much later. */
public class ParcelFileDescriptor implements Parcelable, Closeable {
    public static final int MODE_READ_ONLY = 0x10000000;
    public static final int MODE_WRITE_ONLY = 0x20000000;
    public static final int MODE_READ_WRITE = 0x30000000;
    public static final int MODE_CREATE = 0x08000000;
    public static final int MODE_TRUNCATE = 0x04000000;
    public static final int MODE_APPEND = 0x02000000;

    public static final Parcelable.Creator<ParcelFileDescriptor> CREATOR = new Parcelable.Creator<>() {
        @Override
        public ParcelFileDescriptor createFromParcel(Parcel source) {
            boolean hasStatusChannel = source.readBoolean();
            ParcelFileDescriptor file = source.readFileDescriptor();
            if (hasStatusChannel) {
                closeQuietly(source.readRawFileDescriptor());
            }
            return file;
        }

        @Override
        public ParcelFileDescriptor[] newArray(int size) {
            return new ParcelFileDescriptor[size];
        }
    };

    private final FileDescriptor descriptor;
    private final Cleaner.Cleanable closer;

    /** Takes over {@code descriptor}. */
    public ParcelFileDescriptor(FileDescriptor descriptor) {
        if (!descriptor.valid()) {
            throw new IllegalArgumentException("the descriptor is closed");
        }
        this.descriptor = descriptor;
        closer = Native.CLEANER.register(this, () -> closeQuietly(descriptor));
    }

    /** {@code mode} is one of the three modes of access, with any of the others. A new file is for this user alone. */
    public static ParcelFileDescriptor open(File file, int mode) throws FileNotFoundException {
        String path = file.getPath();
        if ((mode & MODE_READ_WRITE) == 0 || path.indexOf('\0') >= 0) {
            throw new IllegalArgumentException("a path without NUL and a mode that reads or writes are needed");
        }
        try {
            Charset encoding = Charset.forName(System.getProperty("sun.jnu.encoding", "UTF-8"));
            return adoptFd(Native.open(path.getBytes(encoding), mode));
        } catch (IOException failure) {
            throw new FileNotFoundException(failure.getMessage());
        }
    }

    /** Takes over the descriptor with that number. */
    public static ParcelFileDescriptor adoptFd(int number) {
        return new ParcelFileDescriptor(wrap(number));
    }

    /** A duplicate of the descriptor with that number. */
    public static ParcelFileDescriptor fromFd(int number) throws IOException {
        return adoptFd(Native.duplicate(number));
    }

    public static ParcelFileDescriptor dup(FileDescriptor original) throws IOException {
        return fromFd(numberOf(original));
    }

    public ParcelFileDescriptor dup() throws IOException {
        try {
            return dup(descriptor);
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    /** The end to read, then the end to write. */
    public static ParcelFileDescriptor[] createPipe() throws IOException {
        return createPair(false);
    }

    /** Two connected Unix stream sockets. */
    public static ParcelFileDescriptor[] createSocketPair() throws IOException {
        return createPair(true);
    }

    /** It is valid for as long as this object is open and reachable. */
    public FileDescriptor getFileDescriptor() {
        return descriptor;
    }

    public int getFd() {
        int number = numberOf(descriptor);
        if (number < 0) {
            throw new IllegalStateException("the descriptor is closed");
        }
        return number;
    }

    /** Gives the descriptor to the caller, who must close it. */
    public synchronized int detachFd() {
        int number = getFd();
        Native.setNumber(descriptor, -1);
        closer.clean();
        return number;
    }

    /** The size of a regular file, or -1 for anything else. */
    public long getStatSize() {
        try {
            return Native.sizeOf(getFd());
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    /** Also closes the streams that were made from {@link #getFileDescriptor}. */
    @Override
    public void close() throws IOException {
        closer.clean();
    }

    @Override
    public int describeContents() {
        return CONTENTS_FILE_DESCRIPTOR;
    }

    /** A method's result is closed once it is written. */
    @Override
    public void writeToParcel(Parcel destination, int flags) {
        destination.writeBoolean(false);
        destination.writeFileDescriptor(descriptor);
        if ((flags & PARCELABLE_WRITE_RETURN_VALUE) != 0) {
            closer.clean();
        }
        Reference.reachabilityFence(this);
    }

    @Override
    public String toString() {
        return "fd " + numberOf(descriptor);
    }

    static FileDescriptor wrap(int number) {
        FileDescriptor wrapped = new FileDescriptor();
        Native.setNumber(wrapped, number);
        return wrapped;
    }

    static int numberOf(FileDescriptor descriptor) {
        return descriptor.valid() ? Native.getNumber(descriptor) : -1;
    }

    /** A stream is the JDK's one way to close a descriptor, and marks it so that nobody closes the number again. */
    static void closeQuietly(FileDescriptor descriptor) {
        try {
            new FileInputStream(descriptor).close();
        } catch (IOException failure) {
            Failures.log("cannot close a descriptor", failure);
        }
    }

    private static ParcelFileDescriptor[] createPair(boolean sockets) throws IOException {
        int[] ends = new int[2];
        Native.createPair(sockets, ends);
        return new ParcelFileDescriptor[] {adoptFd(ends[0]), adoptFd(ends[1])};
    }

    /** Reads a descriptor, and closes it with the stream. */
    public static class AutoCloseInputStream extends FileInputStream {
        private final ParcelFileDescriptor file;

        public AutoCloseInputStream(ParcelFileDescriptor file) {
            super(file.getFileDescriptor());
            this.file = file;
        }

        @Override
        public void close() throws IOException {
            super.close();
            file.close();
        }
    }

    /** Writes a descriptor, and closes it with the stream. */
    public static class AutoCloseOutputStream extends FileOutputStream {
        private final ParcelFileDescriptor file;

        public AutoCloseOutputStream(ParcelFileDescriptor file) {
            super(file.getFileDescriptor());
            this.file = file;
        }

        @Override
        public void close() throws IOException {
            super.close();
            file.close();
        }
    }
}
