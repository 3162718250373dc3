Creator "yFiles"
graph [
 directed 1
 node [ id 0 label "a" ]
 node [ id 1 label "b" ]
 edge [ source 0 target 0 label "0.9" ]
 edge [ source 0 target 1 label "0.1" ]
 edge [ source 1 target 0 label "0.5" ]
 edge [ source 1 target 1 label "0.5" ]
]
