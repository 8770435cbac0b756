package zoo;

/** Every type of AIDL, for binderctl, which was built with none of them. Most methods return what they get. */
interface IZoo {
    enum Color { RED = 1, GREEN = 2, DARK = -3 }
    @Backing(type="long") enum Size { SMALL, HUGE = 1L << 40 }

    parcelable Point {
        int x = 7;
        String label = "a";
    }
    union Figure {
        Point point;
        double radius;
        String[] names;
    }
    parcelable Tagged<T> {
        int id;
    }
    parcelable Tree {
        Color color = Color.GREEN;
        float[2] weights = {0.5f, 0.25f};
        Figure figure;
        List<Point> points;
        @nullable(heap=true) Tree next;
    }
    parcelable Box {
        ParcelableHolder contents;
        int after;
    }

    /** Says in C++ what arrived, so that an error in writing cannot cancel one in reading. */
    String scalars(boolean z, byte b, char c, int i, long l, float f, double d, String s, Color color, Size size);
    String inspect(in Tree tree, in Box box);

    boolean echoBoolean(boolean value);
    byte echoByte(byte value);
    char echoChar(char value);
    long echoLong(long value);
    float echoFloat(float value);
    double echoDouble(double value);
    @nullable String echoString(@nullable String value);
    Size echoSize(Size value);
    byte[] echoBytes(in byte[] value);
    Color[] echoColors(in Color[] value);
    boolean[] echoBooleans(in boolean[] value);
    char[] echoChars(in char[] value);
    byte[2][3] echoGrid(in byte[2][3] value);
    @nullable String[] echoStrings(in @nullable String[] value);
    @nullable Point[] echoPoints(in @nullable Point[] value);
    Figure echoFigure(in Figure value);
    Tagged<Point> echoTagged(in Tagged<Point> value);
    Tree echoTree(in Tree value);
    Box echoBox(in Box value);
    @nullable IBinder echoBinder(@nullable IBinder value);
    IZoo[] echoZoos(in IZoo[] value);
    @nullable ParcelFileDescriptor echoFile(in @nullable ParcelFileDescriptor value);

    String readBoth(in ParcelFileDescriptor first, in FileDescriptor second);
    int directions(int add, out int[] squares, out Point point, inout String[] words);

    oneway void remember(int value);
    int recall();
    void fail(int code, String message);
    void hang();
}
