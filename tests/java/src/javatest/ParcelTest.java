package javatest;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertSame;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.io.File;
import java.io.FileDescriptor;
import java.io.FileNotFoundException;
import java.io.OutputStream;
import java.lang.invoke.MethodType;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;

import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

import android.os.BadParcelableException;
import android.os.Binder;
import android.os.IBinder;
import android.os.Parcel;
import android.os.ParcelFileDescriptor;
import android.os.RemoteException;

public class ParcelTest extends Stage {
    @Rule
    public final TemporaryFolder folder = new TemporaryFolder();

    private final Parcel parcel = Parcel.obtain();

    @Test
    public void theBytesAreAndroids() {
        parcel.writeByte((byte) -2);
        parcel.writeString("hi");
        parcel.writeString(null);
        parcel.writeByteArray(new byte[] {0, 1, 2, 3, 4, 5}, 1, 5);
        parcel.writeCharArray(new char[] {'a'});
        parcel.writeException(new NumberFormatException("no"));
        assertEquals("feffffff" + "020000006800690000000000" + "ffffffff" + "050000000102030405000000"
                + "0100000061000000" + "fdffffff020000006e006f000000000000000000",
                HexFormat.of().formatHex(parcel.marshall()));
    }

    @Test
    public void bytesAndObjectsCanBeCopied() {
        IBinder token = new Binder();
        parcel.unmarshall(new byte[] {9, 7, 0, 0, 0}, 1, 4);
        parcel.writeStrongBinder(token);
        Parcel copy = Parcel.obtain();
        copy.appendFrom(parcel, 0, parcel.dataSize());
        copy.setDataPosition(0);
        assertEquals(7, copy.readInt());
        assertSame(token, copy.readStrongBinder());
        assertThrows(IllegalStateException.class, copy::marshall);
    }

    @Test
    public void aReadOfWhatIsNotThereThrows() {
        assertThrows(BadParcelableException.class, parcel::readInt);
        parcel.writeIntArray(new int[] {Integer.MAX_VALUE, 1, 2, 3, 4, 5, 6});
        for (Runnable read : List.<Runnable>of(parcel::readString, parcel::createLongArray, parcel::createStringArray,
                parcel::readStrongBinder, parcel::readFileDescriptor)) {
            parcel.setDataPosition(4);
            assertThrows(BadParcelableException.class, read::run);
        }
        parcel.setDataPosition(0);
        assertThrows(BadParcelableException.class, () -> parcel.readIntArray(new int[1]));
    }

    @Test
    public void aRecycledParcelCannotReachItsSuccessor() {
        parcel.recycle();
        Parcel next = Parcel.obtain();
        next.writeInt(1);
        parcel.recycle();
        assertThrows(IllegalStateException.class, () -> parcel.writeInt(2));
        assertThrows(IllegalStateException.class, () -> peer.asBinder().transact(1, parcel, null, 0));
        assertEquals(4, next.dataSize());
    }

    @Test
    public void theParcelsOfACallEndWithIt() throws RemoteException {
        List<Parcel> kept = new ArrayList<>();
        assertEquals("-5 0 an incoming request cannot be changed: copy it with appendFrom", peer.outcomeOfRaise(
                new Partner() {
                    @Override
                    public boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
                        kept.addAll(List.of(data, reply));
                        data.writeInt(1);
                        return true;
                    }
                }, 0));
        kept.forEach(ended -> assertThrows(IllegalStateException.class, ended::dataSize));
    }

    @Test
    public void aParcelCannotBeRecycledUnderItsCall() throws RemoteException {
        parcel.writeInterfaceToken("javatest.IPartner");
        parcel.writeStrongInterface(new Partner() {
            @Override
            public int bounce(IPartner other, int levels) {
                parcel.recycle();
                return 0;
            }
        });
        parcel.writeInt(1);
        IBinder partner = peer.partner().asBinder();
        Parcel reply = Parcel.obtain();
        assertTrue(partner.transact(IBinder.FIRST_CALL_TRANSACTION, parcel, reply, 0));
        assertThrows(IllegalStateException.class, reply::readException);
        assertThrows(IllegalStateException.class, () -> partner.transact(1, parcel, parcel, 0));
    }

    /** Threads share parcels, and call every method on them with arguments chosen at random. */
    @Test
    public void noMisuseCrashesTheJvm() throws Exception {
        List<Method> methods = Arrays.stream(Parcel.class.getDeclaredMethods())
                .filter(method -> method.getModifiers() == Modifier.PUBLIC)
                .sorted(Comparator.comparing(Method::toString)).toList();
        AtomicReferenceArray<Parcel> shared = new AtomicReferenceArray<>(new Parcel[] {parcel, parcel});
        List<Object> values = List.of(0, 1, -1, 4, 7, 300, 70_000, Integer.MIN_VALUE, 1L, 1.0, 1f, true, (byte) 1,
                "text", "\ud800", new byte[9], new int[300], new long[1], new float[1], new double[1], new char[1],
                new boolean[1], new String[2], new IBinder[] {peer.asBinder()}, new Binder(), peer.asBinder(), peer,
                new Point(), new Point[1], Point.CREATOR, new FileDescriptor(), List.of(1), new SecurityException());
        int succeeded = IntStream.range(0, 4).parallel()
                .map(seed -> misuse(new Random(seed), methods, values, shared)).sum();
        assertTrue(succeeded > 1000);
        assertEquals(0, peer.livingObjects());
    }

    @Test
    public void filesAreOpenedDetachedAndClosed() throws Exception {
        File file = new File(folder.getRoot(), "file");
        assertThrows(FileNotFoundException.class,
            () -> ParcelFileDescriptor.open(file, ParcelFileDescriptor.MODE_READ_ONLY));
        ParcelFileDescriptor opened = ParcelFileDescriptor.open(file,
                ParcelFileDescriptor.MODE_WRITE_ONLY | ParcelFileDescriptor.MODE_CREATE);
        try (OutputStream out = new ParcelFileDescriptor.AutoCloseOutputStream(opened.dup())) {
            out.write(new byte[] {1, 2});
        }
        assertEquals(2, opened.getStatSize());
        assertArrayEquals(new byte[] {1, 2}, Files.readAllBytes(file.toPath()));

        int number = opened.detachFd();
        assertFalse(opened.getFileDescriptor().valid());
        assertThrows(IllegalArgumentException.class, () -> opened.writeToParcel(parcel, 0));
        Path link = Path.of("/proc/self/fd/" + number);
        assertTrue(Files.isSameFile(link, file.toPath()));
        ParcelFileDescriptor.adoptFd(number);
        collectUntil("the collector closes it",
            () -> !link.toFile().getCanonicalFile().equals(file.getCanonicalFile()));
    }

    /** Returns how many of the calls threw nothing. */
    private static int misuse(Random random, List<Method> methods, List<Object> values,
            AtomicReferenceArray<Parcel> shared) {
        int succeeded = 0;
        for (int i = 0; i < 10_000; i++) {
            if (random.nextInt(20) == 0) {
                shared.set(random.nextInt(2), Parcel.obtain());
            }
            Method method = methods.get(random.nextInt(methods.size()));
            Object[] arguments = Arrays.stream(method.getParameterTypes())
                    .map(type -> type == Parcel.class ? shared.get(0) : pick(random, type, values)).toArray();
            try {
                method.invoke(shared.get(random.nextInt(2)), arguments);
                succeeded++;
            } catch (InvocationTargetException refusal) {
                assertTrue(refusal.getCause().toString(), refusal.getCause() instanceof RuntimeException);
            } catch (IllegalAccessException cause) {
                throw new AssertionError(cause);
            }
        }
        return succeeded;
    }

    private static Object pick(Random random, Class<?> type, List<Object> values) {
        Class<?> boxed = MethodType.methodType(type).wrap().returnType();
        List<Object> fitting = values.stream().filter(boxed::isInstance).toList();
        int choice = random.nextInt(fitting.size() + (type.isPrimitive() ? 0 : 1));
        return choice < fitting.size() ? fitting.get(choice) : null;
    }
}
