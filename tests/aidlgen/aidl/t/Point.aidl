package t;

/** A point with a label. */
parcelable Point {
    int x = 7;
    String s = "a";
}
