package javatest;

import javatest.Point;
import javatest.Record;

/** Every type that both compilers support. Java and C++ implement it, and each checks the other. */
interface ITypes {
    const int ANSWER = 42;
    const String GREETING = "hello";

    // Each returns the next value: the negation, one more, or the text with a "!".
    boolean nextBoolean(boolean value);
    byte nextByte(byte value);
    char nextChar(char value);
    int nextInt(int value);
    long nextLong(long value);
    float nextFloat(float value);
    double nextDouble(double value);
    String nextString(String value);

    // Each returns `a`, sets `b` to the reverse of `a`, and reverses `c`.
    boolean[] booleans(in boolean[] a, out boolean[] b, inout boolean[] c);
    byte[] bytes(in byte[] a, out byte[] b, inout byte[] c);
    char[] chars(in char[] a, out char[] b, inout char[] c);
    int[] ints(in int[] a, out int[] b, inout int[] c);
    long[] longs(in long[] a, out long[] b, inout long[] c);
    float[] floats(in float[] a, out float[] b, inout float[] c);
    double[] doubles(in double[] a, out double[] b, inout double[] c);
    String[] strings(in String[] a, out String[] b, inout String[] c);
    Point[] points(in Point[] a, out Point[] b, inout Point[] c);
    IBinder[] binders(in IBinder[] a, out IBinder[] b, inout IBinder[] c);
    List<String> stringList(in List<String> a, out List<String> b, inout List<String> c);
    List<Point> pointList(in List<Point> a, out List<Point> b, inout List<Point> c);
    List<IBinder> binderList(in List<IBinder> a, out List<IBinder> b, inout List<IBinder> c);

    /** Returns `a`, sets `b` to it, and adds one to the `x` of `c`. */
    Point point(in Point a, out Point b, inout Point c);

    // Each returns its argument.
    Record sameRecord(in Record value);
    ITypes sameInterface(ITypes value);
    @nullable IBinder maybeBinder(@nullable IBinder value);
    @nullable String maybeString(@nullable String value);
    @nullable int[] maybeInts(in @nullable int[] value);
    @nullable String[] maybeStrings(in @nullable String[] value);
    @nullable Point maybePoint(in @nullable Point value);
    @nullable ParcelFileDescriptor maybeFile(in @nullable ParcelFileDescriptor value);
    ParcelFileDescriptor[] sameFiles(in ParcelFileDescriptor[] values);
    FileDescriptor sameDescriptor(in FileDescriptor value);
    FileDescriptor[] sameDescriptors(in FileDescriptor[] values);
}
