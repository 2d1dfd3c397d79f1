// The plate of Yau, Wang and Corten (1980): 7 by 16, with an edge crack of 3.5.
w = 7; h = 8; a = 3.5;
Point(1) = {0, -h, 0}; Point(2) = {w, -h, 0}; Point(3) = {w, h, 0}; Point(4) = {0, h, 0};
Point(5) = {0, 0, 0}; Point(6) = {a, 0, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 1};
Line(6) = {5, 6};
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};
Curve{6} In Surface{1};
Physical Curve("clamp") = {1};
Physical Curve("grip") = {3};
Physical Curve("crack") = {6};
