NAME        model
ROWS
 N  obj     
 G  r1      
 G  r2      
 G  r3      
 G  r4      
 G  r5      
 G  r6      
COLUMNS
    MARK0000  'MARKER'                 'INTORG'
    x1        obj       7
    x1        r1        1
    x1        r2        1
    x1        r3        1
    x2        obj       8
    x2        r4        1
    x2        r5        1
    x2        r6        1
    x3        obj       3
    x3        r1        1
    x3        r4        1
    x4        obj       5
    x4        r2        1
    x4        r5        1
    x5        obj       6
    x5        r3        1
    x5        r6        1
    x6        obj       16
    x6        r1        1
    x6        r2        1
    x6        r3        1
    x6        r4        1
    x6        r5        1
    x6        r6        1
    x7        obj       9
    x7        r2        1
    x7        r3        1
    x7        r5        1
    x7        r6        1
    x8        obj       2
    x8        r1        1
    MARK0001  'MARKER'                 'INTEND'
RHS
    RHS_V     r1        1
    RHS_V     r2        1
    RHS_V     r3        1
    RHS_V     r4        1
    RHS_V     r5        1
    RHS_V     r6        1
BOUNDS
 BV BOUND     x1      
 BV BOUND     x2      
 BV BOUND     x3      
 BV BOUND     x4      
 BV BOUND     x5      
 BV BOUND     x6      
 BV BOUND     x7      
 BV BOUND     x8      
ENDATA
