package android.os;

oneway interface IClientCallback {
    void onClients(IBinder service, boolean hasClients);
}
