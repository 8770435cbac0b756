package com.android.internal.os;

import android.os.IBinder;

/** This process's part in Binder. Each method throws {@link IllegalStateException} if the context cannot be used. */
public final class BinderInternal {
    static {
        try {
            Class.forName("android.os.Native");
        } catch (ClassNotFoundException cause) {
            throw new ExceptionInInitializerError(cause);
        }
    }

    private BinderInternal() {
    }

    /** Handle 0, the service manager, or null if none is running. It does not wait for one. */
    public static native IBinder getContextObject();

    /** Serves calls on this thread for as long as the process lives, and so keeps the JVM from ending. */
    public static native void joinThreadPool();

    /** How many threads the pool may add on demand: 15 by default. With 0, only threads that join it serve. */
    public static native void setMaxThreads(int count);
}
