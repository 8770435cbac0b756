package t;

import android.os.Bundle;
import t.Point;

/** Each method that has a result gives back what it was given. */
interface IEverything {
    parcelable Nested {
        Kind kind;
        Ticket.Serial serial;

        @Backing(type="int")
        enum Kind { FIRST, SECOND }
    }

    oneway interface IListener {
        void hear(int news);
    }

    long primitives(boolean z, byte b, char c, int i, long l, float f, double d);
    String text(String value);
    @nullable @utf8InCpp String maybeText(@nullable String value);
    byte[] bytes(in byte[] value);
    boolean[] booleans(in boolean[] value);
    char[] chars(in char[] value);
    @nullable int[] maybeInts(in @nullable int[] value);
    @nullable String[] maybeTexts(in @nullable String[] value);
    List<String> list(in List<String> value);
    byte[2][2] grid(in byte[2][2] value);
    Small small(Small value);
    Small[] smalls(in Small[] value);
    Wide wide(Wide value);
    Point point(in Point value);
    @nullable Point[] maybePoints(in @nullable Point[] value);
    Either either(in Either value);
    Extensible extensible(in Extensible value);
    Stable stable(in Stable value);
    Node node(in Node value);
    Queue<byte, Small> queue(in Queue<byte, Small> value);
    Fixed fixed(in Fixed value);
    Defaults defaults(in Defaults value);
    Ticket ticket(in Ticket value);
    Ticket.Stub stub(in Ticket.Stub value);
    Celsius celsius(in Celsius value);
    Bundle bundle(in Bundle value);
    IBinder binder(IBinder value);
    @nullable IBinder maybeBinder(@nullable IBinder value);
    FileDescriptor bareFile(FileDescriptor value);
    @nullable ParcelFileDescriptor file(in @nullable ParcelFileDescriptor value);

    /** Fills `filled` with 7, negates `changed`, sets `made.x` to `first`, and returns 9. */
    int directions(int first, out int[] filled, inout int[] changed, out Point made, out List<String> listed);
    oneway void tell(IListener listener, int news);
}
