package t;

parcelable Celsius cpp_header "HandWritten.h";
