package t;

@VintfStability
parcelable Stable {
    ParcelableHolder extension;

    parcelable Extra {
        ParcelFileDescriptor file;
    }
}
