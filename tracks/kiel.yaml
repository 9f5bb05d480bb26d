# The model railway of Kiel University, "Kicking Horse Pass": H0, on two levels.
#
# The graph, the equipment and the rules follow the university's published material: the
# kieler/railsl and kieler/semantics repositories on GitHub, and the pages of its railway project.
# Every length and speed is an estimate. The levels are inferred, and the addresses are our own.
#
# IC is the inner circle (anticlockwise) and OC the outer (clockwise); IO and OI are the turning
# loops between them. KH is the mountain pass (fwd is clockwise), and KIO leads up to it.
format: 1
name: kiel
protocol: can
sensors: {closed_by: magnets, reach: 15} # two reeds, 30 mm apart
reversing: false
speed_limit: 300

blocks:
  IC_JCT_0:
    one_way: fwd
    stopping: false
    track:
      - JF6 190 MR13/s 220 BR11/s 190 JF7
      - JF36 190 MR13/c
      - BR11/c 190 JF29
  IC_LN_0: {track: JF1 250 A1 2900 A3 250 JF2, one_way: fwd}
  IC_LN_1: {track: JF2 250 A5 2900 A7 250 JF3, one_way: fwd}
  IC_LN_2: {track: JF3 250 A9 2900 A11 250 JF4, one_way: fwd}
  IC_LN_3: {track: JF4 250 A13 2900 A15 250 JF5, one_way: fwd}
  IC_LN_4: {track: JF5 250 B1 2900 B3 250 JF6, one_way: fwd}
  IC_LN_5: {track: JF7 250 B5 2900 B7 250 JF8, one_way: fwd}
  IC_ST_0:
    one_way: fwd
    stopping: false
    track:
      - JF8 190 MR18/s 430 BR20/s 380 JF9
      - JF62 190 MR18/c
      - BR20/c 190 BR19/c 190 JF11
      - BR19/s 190 JF13
  IC_ST_1: {track: JF9 250 B9 1700 B11 250 JF10, one_way: fwd, speed_limit: 150, lamp: 151}
  IC_ST_2: {track: JF11 250 B13 1700 B15 250 JF12, one_way: fwd, speed_limit: 150, lamp: 152}
  IC_ST_3: {track: JF13 250 C1 1700 C3 250 JF14, one_way: fwd, speed_limit: 150, lamp: 153}
  IC_ST_4:
    one_way: fwd
    stopping: false
    track:
      - JF10 380 MR24/s 430 BR29/s 190 JF1
      - JF12 190 MR23/c 190 MR24/c
      - JF14 190 MR23/s
      - BR29/c 190 JF63
  OC_JCT_0:
    one_way: fwd
    stopping: false
    track:
      - JF16 190 MR10/s 220 BR12/s 190 JF17
      - JF32 190 MR10/c
      - BR12/c 190 JF33
  OC_LN_0: {track: JF15 250 C5 2900 C7 250 JF16, one_way: fwd}
  OC_LN_1: {track: JF17 250 C9 2900 C11 250 JF18, one_way: fwd}
  OC_LN_2: {track: JF18 250 C13 2900 C15 250 JF19, one_way: fwd}
  OC_LN_3: {track: JF19 250 D1 2900 D3 250 JF20, one_way: fwd}
  OC_LN_4: {track: JF20 250 D5 2900 D7 250 JF21, one_way: fwd}
  OC_LN_5: {track: JF21 250 D9 2900 D11 250 JF22, one_way: fwd}
  OC_ST_0:
    one_way: fwd
    stopping: false
    track:
      - JF22 190 MR28/c
      - {run: MR28 0 BR27, one_way: false}
      - BR27/c 430 BR25/s 380 JF27
      - BR25/c 190 BR26/s 190 JF23
      - BR26/c 190 JF25
      - {run: JF40 190 MR28/s, one_way: false}
      - {run: BR27/s 190 JR63, one_way: rev}
  OC_ST_1: {track: JF23 250 D13 1700 D15 250 JF24, one_way: fwd, speed_limit: 150, lamp: 154}
  OC_ST_2: {track: JF25 250 E1 1700 E3 250 JF26, one_way: fwd, speed_limit: 150, lamp: 155}
  OC_ST_3: {track: JF27 250 E5 1700 E7 250 JF28, one_way: fwd, speed_limit: 150, lamp: 156}
  OC_ST_4:
    one_way: fwd
    stopping: false
    track:
      - JF28 380 MR21/s 430 MR16/s
      - {run: MR16 0 BR17, one_way: false}
      - BR17/s 190 JF15
      - JF24 190 MR22/s 190 MR21/c
      - JF26 190 MR22/c
      - {run: BR17/c 190 JF37, one_way: false}
      - {run: JR62 190 MR16/c, one_way: rev}
  IO_LN_0: {track: JF29 250 E9 2900 E11 250 JF30, one_way: fwd}
  IO_LN_1: {track: JF30 250 E13 2900 E15 250 JF31, one_way: fwd, level: 1}
  IO_LN_2: {track: JF31 250 F1 2900 F3 250 JF32, one_way: fwd}
  OI_LN_0: {track: JF33 250 F5 2900 F7 250 JF34, one_way: fwd}
  OI_LN_1: {track: JF34 250 F9 2900 F11 250 JF35, one_way: fwd, level: 1}
  OI_LN_2: {track: JF35 250 F13 2900 F15 250 JF36, one_way: fwd}
  KIO_LN_0: {track: JF37 250 G1 1100 G3 250 JF38}
  KIO_LN_1: {track: JF39 250 G5 1700 G7 250 JF40}
  KH_LN_0: {track: JF41 250 G9 2900 G11 250 JF42, level: 1}
  KH_LN_1: {track: JF42 250 G13 2900 G15 250 JF43, level: 1}
  KH_LN_2:
    level: 1
    track:
      - JF43 250 H1 2710 H3 250 BR15
      - {run: BR15/c 190 JF46, one_way: fwd}
      - {run: BR15/s 190 JF44, one_way: rev}
  # KH_LN_3 to 6 are the passing loop. Each side is signalled both ways, but serves only one.
  KH_LN_3: {track: JF44 250 H5 2900 H7 250 JF45, one_way: rev, level: 1}
  KH_LN_4: {track: JF46 250 H9 2900 H11 250 JF47, one_way: fwd, level: 1}
  KH_LN_5: {track: JF45 250 H13 2900 H15 250 JF48, one_way: rev, level: 1}
  KH_LN_6: {track: JF47 250 I1 2900 I3 250 JF49, one_way: fwd, level: 1}
  KH_LN_7:
    level: 1
    track:
      - {run: JF49 190 MR14/s, one_way: fwd}
      - MR14 250 I5 2710 I7 250 JF50
      - {run: JF48 190 MR14/c, one_way: rev}
  KH_LN_8: {track: JF50 250 I9 2900 I11 250 JF51, level: 1}
  KH_ST_0:
    stopping: false
    level: 1
    track:
      - JF51 190 MR0/s 50 BR1/s 760 JF60
      - JF38 190 MR0/c
      - BR1/c 190 BR2/s 190 BR3/s 190 BR4/s 190 JF52
      - BR4/c 190 JF54
      - BR3/c 380 JF56
      - BR2/c 570 JF58
  KH_ST_1: {track: JF52 250 I13 1700 I15 250 JF53, speed_limit: 150, lamp: 157, level: 1}
  KH_ST_2: {track: JF54 250 J1 1700 J3 250 JF55, speed_limit: 150, lamp: 158, level: 1}
  KH_ST_3: {track: JF56 250 J5 1700 J7 250 JF57, speed_limit: 150, lamp: 159, level: 1}
  KH_ST_4: {track: JF58 250 J9 1700 J11 250 JF59, speed_limit: 150, lamp: 160, level: 1}
  KH_ST_5: {track: JF60 250 J13 1700 J15 250 JF61, speed_limit: 150, lamp: 161, level: 1}
  KH_ST_6:
    stopping: false
    level: 1
    track:
      - JF53 760 MR8/s 50 BR9/s 190 JF41
      - JF61 190 MR5/s 190 MR6/s 190 MR7/s 190 MR8/c
      - JF59 190 MR5/c
      - JF57 380 MR6/c
      - JF55 570 MR7/c
      - BR9/c 190 JF39

stations: # the through tracks come last
  IC: [IC_ST_2, IC_ST_3, IC_ST_1]
  OC: [OC_ST_1, OC_ST_2, OC_ST_3]
  KH: [KH_ST_2, KH_ST_3, KH_ST_4, KH_ST_1, KH_ST_5]

groups: # the two single-track halves of the pass
  PASS_RIGHT: {blocks: [KH_LN_0, KH_LN_1, KH_LN_2], capacity: 2, one_direction: true}
  PASS_LEFT: {blocks: [KH_LN_7, KH_LN_8], capacity: 2, one_direction: true}

# 16 with 17, and 27 with 28, are slip crossings. Each lies in one block, which keeps apart the
# moves that cross there.
forbidden:
  - {16: curved, 17: straight}
  - {27: straight, 28: curved}

turnouts: # numbered from 0, as published
  all: {fouling: 180, trailing: false}
  0: {address: 1}
  1: {address: 2}
  2: {address: 3}
  3: {address: 4}
  4: {address: 5}
  5: {address: 6}
  6: {address: 7}
  7: {address: 8}
  8: {address: 9}
  9: {address: 10}
  10: {address: 11}
  11: {address: 12}
  12: {address: 13}
  13: {address: 14}
  14: {address: 15}
  15: {address: 16}
  16: {address: 17}
  17: {address: 18}
  18: {address: 19}
  19: {address: 20}
  20: {address: 21}
  21: {address: 22}
  22: {address: 23}
  23: {address: 24}
  24: {address: 25}
  25: {address: 26}
  26: {address: 27}
  27: {address: 28}
  28: {address: 29}
  29: {address: 30}

signals: # S0 is the exit signal for rev, and S1 for fwd
  IC_LN_0_S1: {at: JF2, address: 41}
  IC_LN_1_S1: {at: JF3, address: 42}
  IC_LN_2_S1: {at: JF4, address: 43}
  IC_LN_3_S1: {at: JF5, address: 44}
  IC_LN_4_S1: {at: JF6, address: 45, yellow: 46}
  IC_LN_5_S1: {at: JF8, address: 47, yellow: 48}
  IC_ST_1_S1: {at: JF10, address: 49, yellow: 50}
  IC_ST_2_S1: {at: JF12, address: 51, yellow: 52}
  IC_ST_3_S1: {at: JF14, address: 53, yellow: 54}
  OC_LN_0_S1: {at: JF16, address: 55, yellow: 56}
  OC_LN_1_S1: {at: JF18, address: 57}
  OC_LN_2_S1: {at: JF19, address: 58}
  OC_LN_3_S1: {at: JF20, address: 59}
  OC_LN_4_S1: {at: JF21, address: 60}
  OC_LN_5_S1: {at: JF22, address: 61, yellow: 62}
  OC_ST_1_S1: {at: JF24, address: 63, yellow: 64}
  OC_ST_2_S1: {at: JF26, address: 65, yellow: 66}
  OC_ST_3_S1: {at: JF28, address: 67, yellow: 68}
  IO_LN_0_S1: {at: JF30, address: 69}
  IO_LN_1_S1: {at: JF31, address: 70}
  IO_LN_2_S1: {at: JF32, address: 71, yellow: 72}
  OI_LN_0_S1: {at: JF34, address: 73}
  OI_LN_1_S1: {at: JF35, address: 74}
  OI_LN_2_S1: {at: JF36, address: 75, yellow: 76}
  KIO_LN_0_S0: {at: JR37, address: 77, yellow: 78}
  KIO_LN_0_S1: {at: JF38, address: 79, yellow: 80}
  KIO_LN_1_S0: {at: JR39, address: 81, yellow: 82}
  KIO_LN_1_S1: {at: JF40, address: 83, yellow: 84}
  KH_LN_0_S0: {at: JR41, address: 85, yellow: 86}
  KH_LN_0_S1: {at: JF42, address: 87}
  KH_LN_1_S0: {at: JR42, address: 88}
  KH_LN_1_S1: {at: JF43, address: 89}
  KH_LN_2_S0: {at: JR43, address: 90}
  KH_LN_2_S1: {at: BR15, address: 91, yellow: 92}
  KH_LN_3_S0: {at: JR44, address: 93, yellow: 94}
  KH_LN_3_S1: {at: JF45, address: 95}
  KH_LN_4_S0: {at: JR46, address: 96, yellow: 97}
  KH_LN_4_S1: {at: JF47, address: 98}
  KH_LN_5_S0: {at: JR45, address: 99}
  KH_LN_5_S1: {at: JF48, address: 100, yellow: 101}
  KH_LN_6_S0: {at: JR47, address: 102}
  KH_LN_6_S1: {at: JF49, address: 103, yellow: 104}
  KH_LN_7_S0: {at: BR14, address: 105, yellow: 106}
  KH_LN_7_S1: {at: JF50, address: 107}
  KH_LN_8_S0: {at: JR50, address: 108}
  KH_LN_8_S1: {at: JF51, address: 109, yellow: 110}
  KH_ST_1_S0: {at: JR52, address: 111, yellow: 112}
  KH_ST_1_S1: {at: JF53, address: 113, yellow: 114}
  KH_ST_2_S0: {at: JR54, address: 115, yellow: 116}
  KH_ST_2_S1: {at: JF55, address: 117, yellow: 118}
  KH_ST_3_S0: {at: JR56, address: 119, yellow: 120}
  KH_ST_3_S1: {at: JF57, address: 121, yellow: 122}
  KH_ST_4_S0: {at: JR58, address: 123, yellow: 124}
  KH_ST_4_S1: {at: JF59, address: 125, yellow: 126}
  KH_ST_5_S0: {at: JR60, address: 127, yellow: 128}
  KH_ST_5_S1: {at: JF61, address: 129, yellow: 130}

drawing: { # a schematic, not to scale
  A1: [6102, 2139], A3: [6102, 1779], A5: [6102, 1706], A7: [5883, 1329], A9: [5771, 1325],
  A11: [5110, 1325], A13: [4991, 1325], A15: [4277, 1325], B1: [4157, 1325], B3: [3468, 1325],
  B5: [1933, 1326], B7: [959, 2052], B9: [2350, 2655], B11: [4109, 2655], B13: [2533, 2480],
  B15: [3920, 2480], C1: [2472, 2314], C3: [3987, 2316], C5: [717, 1859], C7: [1916, 1150],
  C9: [3468, 1150], C11: [4157, 1150], C13: [4277, 1150], C15: [4991, 1150], D1: [5110, 1150],
  D3: [5771, 1150], D5: [5895, 1151], D7: [6337, 1478], D9: [6338, 1562], D11: [6338, 1956],
  D13: [3977, 3157], D15: [2483, 3157], E1: [3920, 3010], E3: [2533, 3010], E5: [4109, 2835],
  E7: [2350, 2835], E9: [2103, 1436], E11: [1465, 1505], E13: [1299, 1497], E15: [1299, 982],
  F1: [1465, 975], F3: [2103, 1039], F5: [3398, 1039], F7: [4037, 975], F9: [4215, 981],
  F11: [4213, 1497], F13: [4037, 1505], F15: [3398, 1436], G1: [506, 1923], G3: [448, 1354],
  G5: [6581, 833], G7: [6564, 1901], G9: [6818, 830], G11: [6818, 1758], G13: [6818, 1909],
  G15: [6818, 2741], H1: [6816, 2924], H3: [5659, 3455], H5: [5311, 3455], H7: [3806, 3455],
  H9: [5389, 3598], H11: [3812, 3630], H13: [3517, 3455], H15: [1685, 3476], I1: [3524, 3630],
  I3: [1764, 3630], I5: [1399, 3630], I7: [238, 2976], I9: [236, 2740], I11: [236, 1400],
  I13: [2437, 85], I15: [4637, 85], J1: [2499, 265], J3: [4440, 265], J5: [2256, 440],
  J7: [4197, 440], J9: [2020, 620], J11: [3961, 620], J13: [1816, 795], J15: [4015, 795],
  BR0: [236, 1150], BR1: [1316, 795], BR2: [1552, 620], BR3: [1796, 440], BR4: [2032, 265],
  BR5: [4428, 620], BR6: [4664, 440], BR7: [4907, 265], BR8: [5144, 85], BR9: [6818, 620],
  BR10: [2275, 1150], BR11: [2275, 1325], BR12: [3226, 1150], BR13: [3226, 1325],
  BR14: [1438, 3630], BR15: [5623, 3455], BR16: [716, 2125], BR17: [716, 2125], BR18: [959, 2305],
  BR19: [2153, 2480], BR20: [1910, 2655], BR21: [1917, 2835], BR22: [2153, 3010],
  BR23: [4306, 2480], BR24: [4550, 2655], BR25: [4543, 2835], BR26: [4306, 3010],
  BR27: [6338, 2125], BR28: [6338, 2125], BR29: [6102, 2305], JF1: [6102, 2170], JF2: [6102, 1748],
  JF3: [5829, 1325], JF4: [5052, 1325], JF5: [4215, 1325], JF6: [3409, 1325], JF7: [2092, 1325],
  JF8: [959, 2170], JF9: [2092, 2655], JF10: [4367, 2655], JF11: [2329, 2480], JF12: [4124, 2480],
  JF13: [2275, 2390], JF14: [4185, 2390], JF15: [716, 1990], JF16: [2092, 1150], JF17: [3409, 1150],
  JF18: [4215, 1150], JF19: [5052, 1150], JF20: [5829, 1150], JF21: [6338, 1528],
  JF22: [6338, 1990], JF23: [4185, 3100], JF24: [2275, 3100], JF25: [4124, 3010],
  JF26: [2329, 3010], JF27: [4367, 2835], JF28: [2092, 2835], JF29: [2153, 1415],
  JF30: [1407, 1505], JF31: [1407, 975], JF32: [2153, 1060], JF33: [3348, 1060], JF34: [4093, 975],
  JF35: [4093, 1505], JF36: [3348, 1415], JF37: [601, 2035], JF38: [358, 1240], JF39: [6696, 705],
  JF40: [6460, 2035], JF41: [6818, 750], JF42: [6818, 1838], JF43: [6818, 2812], JF44: [5440, 3455],
  JF45: [3675, 3455], JF46: [5501, 3540], JF47: [3675, 3630], JF48: [1552, 3540],
  JF49: [1613, 3630], JF50: [236, 2855], JF51: [236, 1285], JF52: [2153, 175], JF53: [4961, 85],
  JF54: [2214, 265], JF55: [4725, 265], JF56: [1971, 440], JF57: [4482, 440], JF58: [1735, 620],
  JF59: [4246, 620], JF60: [1492, 795], JF61: [4306, 705], JF62: [837, 2215], JF63: [6221, 2215],
  MR18>BR20: [[965, 2585], [992, 2635], [1040, 2650]],
  MR24>BR29: [[5906, 2650], [5987, 2625], [6055, 2575], [6095, 2510], [6102, 2435]],
  BR27>BR25: [[6332, 2690], [6278, 2765], [6190, 2820], [6102, 2835]],
  MR21>MR16: [[959, 2835], [830, 2800], [749, 2735], [722, 2670]],
  MR0>BR1: [[236, 1015], [250, 945], [290, 875], [344, 830], [418, 800]],
  MR8>BR9: [[6338, 85], [6494, 105], [6615, 150], [6730, 250], [6790, 360], [6818, 485]],
  A5>A7: [[6095, 1480], [6082, 1405], [6014, 1350]],
  B5>B7: [[1174, 1330], [1033, 1380], [959, 1490]],
  C1>C3: [[2632, 2300], [3908, 2305]],
  C3>JF14: [[4016, 2320]],
  C5>C7: [[722, 1310], [749, 1245], [810, 1195], [891, 1160], [959, 1150]],
  D5>D7: [[6142, 1155], [6264, 1205], [6332, 1295]],
  D13>D15: [[3875, 3185], [3233, 3190], [2585, 3185]],
  E9>E11: [[1958, 1500]],
  E13>E15: [[1141, 1480], [972, 1420], [871, 1335], [837, 1240], [871, 1140], [972, 1055],
    [1141, 995]],
  F1>F3: [[1958, 975]],
  F5>F7: [[3544, 975]],
  F9>F11: [[4401, 995], [4597, 1055], [4712, 1140], [4752, 1240], [4712, 1335], [4597, 1420],
    [4401, 1480]],
  F13>F15: [[3544, 1500]],
  G1>G3: [[479, 1890], [473, 1385]],
  JF39>G5: [[6608, 780], [6581, 820]],
  G5>G7: [[6574, 1875]],
  G7>JF40: [[6541, 1960]],
  H1>H3: [[6811, 3280], [6784, 3340], [6716, 3405], [6548, 3450]],
  H9>H11: [[5366, 3610], [5285, 3630]],
  H13>H15: [[1775, 3455]],
  I5>I7: [[574, 3625], [418, 3595], [331, 3545], [270, 3480], [243, 3395]],
  JF52>I13: [[2261, 105], [2336, 85]],
  J15>JF61: [[4172, 775]],
  }
