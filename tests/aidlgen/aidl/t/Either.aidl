package t;

union Either {
    int number = 5;
    String text;
    /** The same type as `number`. */
    int count;
    IBinder token;
    @nullable IBinder maybeToken;
    Either[] several;
}
