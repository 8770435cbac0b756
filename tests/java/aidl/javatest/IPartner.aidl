package javatest;

/** What calls do. Java and C++ implement it. */
interface IPartner {
    /** Calls `other` with one level less, until none is left. Returns how many calls that made. */
    int bounce(IPartner other, int levels);

    /** Raises the exception with that code and the message "planned é". Code 0 raises one that has no code. */
    void raise(int code);

    /** The caller's pid and uid, then the pid with the identity cleared, and with it restored. */
    int[] identify();

    oneway void post(int number);

    /** The numbers that were posted, in the order in which they ran. */
    int[] posted();
}
