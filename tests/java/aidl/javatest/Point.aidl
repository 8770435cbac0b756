package javatest;

parcelable Point {
    int x = 7;
    String name = "origin";
}
