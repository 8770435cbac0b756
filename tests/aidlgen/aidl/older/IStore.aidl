package older;

import android.view.Surface;

/** Version 1. Both versions have one descriptor, and differ in package only so that one program can hold both. */
@Descriptor("t.IStore")
interface IStore {
    parcelable Item {
        int id;
    }
    union Key {
        int number;
    }
    enum Color { RED }

    /** Left out, as its type cannot be found. The others keep their codes. */
    void draw(in Surface surface);
    Item[] items(in Item[] value, int after);
    Key key(in Key value);
    Color color(Color value);
}
