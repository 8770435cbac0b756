package bench;

interface IEcho {
    byte[] echo(in byte[] data);
    void takeObject(IBinder object);
    void takeFile(in ParcelFileDescriptor file);
    oneway void post(in byte[] data);
    /** How many calls to post have run. */
    long countPosted();
}
