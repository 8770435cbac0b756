package javatest;

import javatest.Point;

parcelable Record {
    boolean flag;
    byte tiny;
    char letter;
    long big;
    double real;
    @nullable String note;
    int[] numbers;
    List<String> words;
    Point point;
    @nullable IBinder token;
}
