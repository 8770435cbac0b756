package t;

parcelable Queue<T, Flavor> {
    int size;
}
