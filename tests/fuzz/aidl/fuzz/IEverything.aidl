package fuzz;

/** One method for each kind of argument. */
interface IEverything {
    @Backing(type="byte") enum Color { RED, GREEN }

    parcelable Node {
        int number = 7;
        String name;
        @nullable(heap=true) Node next;
        Node[] children;
    }

    union Choice {
        int number;
        String text;
        Node node;
        IBinder binder;
    }

    parcelable Extensible {
        ParcelableHolder extension;
    }

    long numbers(boolean flag, byte small, char letter, int number, float single, double precise, Color color);
    String texts(String text, @nullable String maybe, in List<String> list, in @nullable String[] maybeList);
    byte[] arrays(in byte[] bytes, inout boolean[] flags, out long[] longs, inout Color[] colors, inout int[2][2] grid);
    Node nodes(in Node node, inout List<Node> list, out Node copy);
    Choice choose(in Choice choice, inout @nullable Choice[] choices);
    Extensible extend(in Extensible extensible);
    IBinder objects(IBinder binder, @nullable IEverything other, in IBinder[] binders);
    ParcelFileDescriptor files(in ParcelFileDescriptor file, in @nullable ParcelFileDescriptor[] files);
    oneway void notify(in Node node);
}
