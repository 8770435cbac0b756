package android.os;

import android.os.ServiceWithMetadata;

union Service {
    ServiceWithMetadata serviceWithMetadata;
    /** For a service behind one of Android's sockets. This manager never sends it. */
    @nullable IBinder accessor;
}
