package demo;

/** Oneway, so that a slow listener cannot hold up the service. Its calls still arrive in order. */
oneway interface ICountdownListener {
    void onTick(int left);
    void onFinished();
}
