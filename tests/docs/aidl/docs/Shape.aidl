package docs;

union Shape {
    double radius;
    int[] sides;
}
