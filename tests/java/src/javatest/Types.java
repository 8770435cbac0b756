package javatest;

import java.io.FileDescriptor;
import java.lang.reflect.Array;
import java.util.Collections;
import java.util.List;

import android.os.IBinder;
import android.os.ParcelFileDescriptor;

/** Does what ITypes.aidl says. */
class Types extends ITypes.Stub {
    @Override
    public boolean nextBoolean(boolean value) {
        return !value;
    }

    @Override
    public byte nextByte(byte value) {
        return (byte) (value + 1);
    }

    @Override
    public char nextChar(char value) {
        return (char) (value + 1);
    }

    @Override
    public int nextInt(int value) {
        return value + 1;
    }

    @Override
    public long nextLong(long value) {
        return value + 1;
    }

    @Override
    public float nextFloat(float value) {
        return value + 1;
    }

    @Override
    public double nextDouble(double value) {
        return value + 1;
    }

    @Override
    public String nextString(String value) {
        return value + "!";
    }

    @Override
    public boolean[] booleans(boolean[] a, boolean[] b, boolean[] c) {
        return rotate(a, b, c);
    }

    @Override
    public byte[] bytes(byte[] a, byte[] b, byte[] c) {
        return rotate(a, b, c);
    }

    @Override
    public char[] chars(char[] a, char[] b, char[] c) {
        return rotate(a, b, c);
    }

    @Override
    public int[] ints(int[] a, int[] b, int[] c) {
        return rotate(a, b, c);
    }

    @Override
    public long[] longs(long[] a, long[] b, long[] c) {
        return rotate(a, b, c);
    }

    @Override
    public float[] floats(float[] a, float[] b, float[] c) {
        return rotate(a, b, c);
    }

    @Override
    public double[] doubles(double[] a, double[] b, double[] c) {
        return rotate(a, b, c);
    }

    @Override
    public String[] strings(String[] a, String[] b, String[] c) {
        return rotate(a, b, c);
    }

    @Override
    public Point[] points(Point[] a, Point[] b, Point[] c) {
        return rotate(a, b, c);
    }

    @Override
    public IBinder[] binders(IBinder[] a, IBinder[] b, IBinder[] c) {
        return rotate(a, b, c);
    }

    @Override
    public List<String> stringList(List<String> a, List<String> b, List<String> c) {
        return rotateLists(a, b, c);
    }

    @Override
    public List<Point> pointList(List<Point> a, List<Point> b, List<Point> c) {
        return rotateLists(a, b, c);
    }

    @Override
    public List<IBinder> binderList(List<IBinder> a, List<IBinder> b, List<IBinder> c) {
        return rotateLists(a, b, c);
    }

    @Override
    public Point point(Point a, Point b, Point c) {
        b.x = a.x;
        b.name = a.name;
        c.x++;
        return a;
    }

    @Override
    public Record sameRecord(Record value) {
        return value;
    }

    @Override
    public ITypes sameInterface(ITypes value) {
        return value;
    }

    @Override
    public IBinder maybeBinder(IBinder value) {
        return value;
    }

    @Override
    public String maybeString(String value) {
        return value;
    }

    @Override
    public int[] maybeInts(int[] value) {
        return value;
    }

    @Override
    public String[] maybeStrings(String[] value) {
        return value;
    }

    @Override
    public Point maybePoint(Point value) {
        return value;
    }

    @Override
    public ParcelFileDescriptor maybeFile(ParcelFileDescriptor value) {
        return value;
    }

    @Override
    public ParcelFileDescriptor[] sameFiles(ParcelFileDescriptor[] value) {
        return value;
    }

    @Override
    public FileDescriptor sameDescriptor(FileDescriptor value) {
        return value;
    }

    @Override
    public FileDescriptor[] sameDescriptors(FileDescriptor[] value) {
        return value;
    }

    /** A reversed copy of an array of any type. */
    static Object reversed(Object array) {
        int length = Array.getLength(array);
        Object copy = Array.newInstance(array.getClass().getComponentType(), length);
        for (int i = 0; i < length; i++) {
            Array.set(copy, i, Array.get(array, length - 1 - i));
        }
        return copy;
    }

    private static <A> A rotate(A a, A b, A c) {
        System.arraycopy(reversed(a), 0, b, 0, Array.getLength(a));
        System.arraycopy(reversed(c), 0, c, 0, Array.getLength(c));
        return a;
    }

    private static <T> List<T> rotateLists(List<T> a, List<T> b, List<T> c) {
        b.addAll(a);
        Collections.reverse(b);
        Collections.reverse(c);
        return a;
    }
}
