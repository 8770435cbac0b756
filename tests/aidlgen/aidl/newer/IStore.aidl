package newer;

/** Version 2 of older.IStore. */
@Descriptor("t.IStore")
interface IStore {
    parcelable Item {
        int id;
        String label = "none";
    }
    union Key {
        int number;
        String name;
    }
    enum Color { RED, GREEN }

    void draw();
    Item[] items(in Item[] value, int after);
    Key key(in Key value);
    Color color(Color value);
    int count();
}
