package demo;

import demo.ICountdownListener;

interface ICountdown {
    /** Tells the listener each number from `first`, which is 100 at most, down to 1. */
    void start(int first, ICountdownListener listener);
}
