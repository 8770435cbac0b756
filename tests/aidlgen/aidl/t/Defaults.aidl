package t;

parcelable Defaults {
    const int SIDE = 1 + 1;
    const long LOWEST = 1L << 63;
    const int SIGN = 1 << 31;
    const byte ALL = 0xffu8;
    const float THIRD = 0.33333334f;
    const double TINY = 1e-9;
    const String NAME = "de" + "faults??/";

    boolean flag = true;
    char letter = 'x';
    Small small = Small.MINUS_TWO;
    int fromEnum = Small.ONE;
    byte[] bytes = {-1, 2};
    byte[SIDE][SIDE] grid = {{1, 2}, {3, 4}};
    String[] words = {"a", NAME};
    @nullable String[] maybeWords = {"b"};
    @nullable int[2] maybePair = {8, 9};
    Wide[] wides = {Wide.LOWEST};
    Either.Tag tag = Either.Tag.text;
}
