package javatest;

import javatest.IPartner;
import javatest.ITypes;

/** The C++ process of the tests. */
interface IPeer {
    ITypes types();
    IPartner partner();

    // Each is a client of its argument.
    String[] failuresOf(ITypes types);
    String outcomeOfRaise(IPartner partner, int code);
    int[] identityAt(IPartner partner);
    void postTo(IPartner partner, int count);
    String interfaceOf(IBinder binder);
    oneway void callForEver(IPartner partner);

    IBinder[] makeObjects(int count);
    int livingObjects();
    void keep(in IBinder[] objects);
    IBinder kept(int index);
    void dropKept();
}
