package android.os;

import java.io.FileDescriptor;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.Cleaner;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * Loads the native library from the jar, and holds its static methods.
 *
 * <p>The library looks up the other classes while it loads, so no static initializer of theirs may use this one: two
 * threads would wait for each other.
 */
final class Native {
    static final Cleaner CLEANER = Cleaner.create();

    private static final String LIBRARY = "libbinderpp-jni.so";

    static {
        try {
            load();
        } catch (IOException | UnsatisfiedLinkError cause) {
            throw (Error) new UnsatisfiedLinkError("cannot load " + LIBRARY + " from binderpp.jar: " + cause
                    + ". Use a jar built for this machine, and a java.io.tmpdir in which programs can be written "
                    + "and run").initCause(cause);
        }
    }

    private Native() {
    }

    private static void load() throws IOException {
        try (InputStream packed = Native.class.getResourceAsStream(LIBRARY)) {
            if (packed == null) {
                throw new IOException("it is not in the jar");
            }
            // Only this user can write the file, and it is gone once it is mapped.
            Path file = Files.createTempFile("binderpp-", ".so");
            try {
                Files.write(file, packed.readAllBytes(), StandardOpenOption.WRITE);
                System.load(file.toAbsolutePath().toString());
            } finally {
                Files.delete(file);
            }
        }
    }

    /** Called on each pool thread when it has joined the JVM, which gives it no class loader. */
    private static void adoptThread() {
        Thread.currentThread().setContextClassLoader(ClassLoader.getSystemClassLoader());
    }

    static native long newParcel();

    static native void deleteParcel(long address);

    static native void deleteProxy(long address);

    static native int getCallingPid();

    static native int getCallingUid();

    static native long clearCallingIdentity();

    static native void restoreCallingIdentity(long token);

    /** The descriptor's number, or -1 if it is closed. */
    static native int getNumber(FileDescriptor descriptor);

    static native void setNumber(FileDescriptor descriptor, int number);

    static native int open(byte[] path, int mode) throws IOException;

    static native int duplicate(int number) throws IOException;

    static native void createPair(boolean sockets, int[] ends) throws IOException;

    /** The size of a regular file, or -1. */
    static native long sizeOf(int number);
}
