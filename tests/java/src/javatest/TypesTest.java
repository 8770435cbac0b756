package javatest;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertSame;
import static org.junit.Assert.assertThrows;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

import org.junit.Before;
import org.junit.Test;

import android.os.Binder;
import android.os.IBinder;
import android.os.ParcelFileDescriptor;
import android.os.RemoteException;

public class TypesTest extends Stage {
    private final IBinder token = new Binder();
    private ITypes types;

    @Before
    public void connect() throws RemoteException {
        types = peer.types();
    }

    @Test
    public void aCppClientGetsEveryTypeThroughAJavaService() throws RemoteException {
        assertArrayEquals(new String[0], peer.failuresOf(new Types()));
    }

    @Test
    public void theCppClientNoticesAWrongAnswer() throws RemoteException {
        ITypes wrong = new Types() {
            @Override
            public int nextInt(int value) {
                return value;
            }
        };
        assertArrayEquals(new String[] {"nextInt"}, peer.failuresOf(wrong));
    }

    @Test
    public void scalarsAndStringsReachCpp() throws RemoteException {
        assertFalse(types.nextBoolean(true));
        assertEquals(-127, types.nextByte(Byte.MIN_VALUE));
        assertEquals(0xffff, types.nextChar((char) 0xfffe));
        assertEquals(ITypes.ANSWER, types.nextInt(41));
        assertEquals(0x2_0000_0000L, types.nextLong(0x1_ffff_ffffL));
        assertEquals(1.25f, types.nextFloat(0.25f), 0);
        assertEquals(1 - 1e15, types.nextDouble(-1e15), 0);
        assertEquals("hello\0é😀!", types.nextString(ITypes.GREETING + "\0é😀"));
    }

    @Test
    public void arraysGoInOutAndBothWays() throws RemoteException {
        checkArrays(types::booleans, new boolean[] {true, false, false});
        checkArrays(types::bytes, new byte[] {1, 2, 3, 4, -1});
        checkArrays(types::chars, new char[] {'a', '€', 'z'});
        checkArrays(types::ints, IntStream.range(-5, 50_000).toArray());
        checkArrays(types::ints, new int[0]);
        checkArrays(types::longs, new long[] {1, -2, Long.MAX_VALUE});
        checkArrays(types::floats, new float[] {0.5f, -2});
        checkArrays(types::doubles, new double[] {0.1, -2});
        checkArrays(types::strings, new String[] {"", "a", "😀"});
        checkArrays(types::points, new Point[] {point(1), point(2)});

        // This compiler's proxy reads an IBinder[] that comes back into a new array, which the caller never sees.
        IBinder[] binders = {token, types.asBinder()};
        assertArrayEquals(binders, types.binders(binders, new IBinder[2], binders.clone()));
    }

    @Test
    public void listsGoInOutAndBothWays() throws RemoteException {
        checkLists(types::stringList, List.of("", "a", "😀"));
        checkLists(types::pointList, List.of(point(1), point(2)));
        checkLists(types::binderList, List.of(token, types.asBinder()));
    }

    @Test
    public void parcelablesKeepEveryField() throws RemoteException {
        Point b = new Point();
        Point c = new Point();
        assertEquals("1 point", plain(types.point(point(1), b, c)));
        assertEquals(List.of("1 point", "8 origin"), plain(List.of(b, c)));

        Record sent = new Record();
        sent.flag = true;
        sent.tiny = -3;
        sent.letter = '€';
        sent.big = Long.MIN_VALUE;
        sent.real = 0.1;
        sent.note = "note";
        sent.numbers = new int[] {1, 2};
        sent.words = List.of("a", "b");
        sent.point = point(5);
        sent.token = token;
        assertEquals(plain(sent), plain(types.sameRecord(sent)));
    }

    @Test
    public void nullTravelsWhereItIsDeclaredAndIsRefusedElsewhere() throws RemoteException {
        assertNull(types.maybeBinder(null));
        assertNull(types.maybeString(null));
        assertNull(types.maybeInts(null));
        assertNull(types.maybeStrings(null));
        assertNull(types.maybePoint(null));
        assertNull(types.maybeFile(null));
        assertSame(token, types.maybeBinder(token));
        assertEquals("", types.maybeString(""));
        assertArrayEquals(new int[] {1}, types.maybeInts(new int[] {1}));
        assertArrayEquals(new String[] {"a", null}, types.maybeStrings(new String[] {"a", null}));
        assertEquals("3 point", plain(types.maybePoint(point(3))));
        assertThrows(RemoteException.class, () -> types.nextString(null));
    }

    @Test
    public void anInterfaceComesHomeAsItself() throws RemoteException {
        ITypes ours = new Types();
        assertSame(ours, types.sameInterface(ours));
    }

    @Test
    public void descriptorsNameTheSameFileAndNoneIsLeftOpen() throws Exception {
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        ParcelFileDescriptor[] files = {pipe[1]};
        FileDescriptor bare = pipe[1].getFileDescriptor();
        List<FileOutputStream> copies = List.of(
                new ParcelFileDescriptor.AutoCloseOutputStream(types.maybeFile(pipe[1])),
                new ParcelFileDescriptor.AutoCloseOutputStream(types.sameFiles(files)[0]),
                new FileOutputStream(types.sameDescriptor(bare)),
                new FileOutputStream(types.sameDescriptors(new FileDescriptor[] {bare})[0]));
        pipe[1].close();
        for (FileOutputStream copy : copies) {
            copy.write(copies.indexOf(copy));
            copy.close();
        }
        try (InputStream in = new ParcelFileDescriptor.AutoCloseInputStream(pipe[0])) {
            byte[] received = new byte[5];
            assertEquals(4, in.readNBytes(received, 0, received.length));
            assertArrayEquals(new byte[] {0, 1, 2, 3, 0}, received);
        }
    }

    private static Point point(int x) {
        Point point = new Point();
        point.x = x;
        point.name = "point";
        return point;
    }

    /** Something that compares by value, which arrays and this compiler's parcelables do not. */
    private static Object plain(Object value) {
        if (value instanceof Point) {
            return ((Point) value).x + " " + ((Point) value).name;
        }
        if (value instanceof Record) {
            Record r = (Record) value;
            return plain(
                    List.of(r.flag, r.tiny, r.letter, r.big, r.real, r.note, r.numbers, r.words, r.point, r.token));
        }
        if (value instanceof List) {
            return plain(((List<?>) value).toArray());
        }
        if (value.getClass().isArray()) {
            return IntStream.range(0, Array.getLength(value)).mapToObj(i -> plain(Array.get(value, i))).toList();
        }
        return value;
    }

    @SuppressWarnings("unchecked")
    private static <A> void checkArrays(Rotation<A> method, A a) throws RemoteException {
        A b = (A) Array.newInstance(a.getClass().getComponentType(), Array.getLength(a));
        A c = (A) Types.reversed(a);
        A result = method.call(a, b, c);
        assertEquals(plain(List.of(a, Types.reversed(a), a)), plain(List.of(result, b, c)));
    }

    private static <T> void checkLists(Rotation<List<T>> method, List<T> a) throws RemoteException {
        List<T> reversed = new ArrayList<>(a);
        Collections.reverse(reversed);
        List<T> b = new ArrayList<>();
        List<T> c = new ArrayList<>(reversed);
        List<T> result = method.call(a, b, c);
        assertEquals(plain(List.of(a, reversed, a)), plain(List.of(result, b, c)));
    }

    private interface Rotation<S> {
        S call(S a, S b, S c) throws RemoteException;
    }
}
