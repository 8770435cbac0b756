package t;

parcelable Node {
    int value;
    @nullable(heap=true) Node next;
    Node[] children;
}
