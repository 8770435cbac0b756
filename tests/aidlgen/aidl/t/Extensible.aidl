package t;

parcelable Extensible {
    ParcelableHolder extension;
}
