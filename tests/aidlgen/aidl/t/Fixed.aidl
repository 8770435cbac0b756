package t;

@FixedSize
parcelable Fixed {
    byte small;
    long wide;
    Choice choice;

    @FixedSize
    union Choice {
        boolean flag;
        long[2] pair;
    }
}
