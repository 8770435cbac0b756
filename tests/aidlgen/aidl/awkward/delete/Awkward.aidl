package awkward.delete;

interface Awkward {
    const int descriptor = 1;
    const int count = 2;

    Result delete(int status, int data, int code, int result, int reply, int descriptor, int count, int bool);
    String dump();
    void remote(in Result.Tagged<int> template);
    void transact(int flags);
    int pingBinder();
    void onTransact();
    /** @deprecated */
    void assert(int stdin);
}
