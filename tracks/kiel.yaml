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
  A1: [4520, 2139], A3: [4520, 1779], A5: [4520, 1706], A7: [4358, 1329], A9: [4275, 1325],
  A11: [3785, 1325], A13: [3697, 1325], A15: [3168, 1325], B1: [3079, 1325], B3: [2569, 1325],
  B5: [1432, 1326], B7: [710, 2052], B9: [1741, 2655], B11: [3044, 2655], B13: [1876, 2480],
  B15: [2904, 2480], C1: [1831, 2314], C3: [2953, 2316], C5: [531, 1859], C7: [1419, 1150],
  C9: [2569, 1150], C11: [3079, 1150], C13: [3168, 1150], C15: [3697, 1150], D1: [3785, 1150],
  D3: [4275, 1150], D5: [4367, 1151], D7: [4694, 1478], D9: [4695, 1562], D11: [4695, 1956],
  D13: [2946, 3157], D15: [1839, 3157], E1: [2904, 3010], E3: [1876, 3010], E5: [3044, 2835],
  E7: [1741, 2835], E9: [1558, 1436], E11: [1085, 1505], E13: [962, 1497], E15: [962, 982],
  F1: [1085, 975], F3: [1558, 1039], F5: [2517, 1039], F7: [2990, 975], F9: [3122, 981],
  F11: [3121, 1497], F13: [2990, 1505], F15: [2517, 1436], G1: [375, 1923], G3: [332, 1354],
  G5: [4875, 833], G7: [4862, 1901], G9: [5050, 830], G11: [5050, 1758], G13: [5050, 1909],
  G15: [5050, 2741], H1: [5049, 2924], H3: [4192, 3455], H5: [3934, 3455], H7: [2819, 3455],
  H9: [3992, 3598], H11: [2824, 3630], H13: [2605, 3455], H15: [1248, 3476], I1: [2610, 3630],
  I3: [1307, 3630], I5: [1036, 3630], I7: [176, 2976], I9: [175, 2740], I11: [175, 1400],
  I13: [1805, 85], I15: [3435, 85], J1: [1851, 265], J3: [3289, 265], J5: [1671, 440],
  J7: [3109, 440], J9: [1496, 620], J11: [2934, 620], J13: [1345, 795], J15: [2974, 795],
  BR0: [175, 1150], BR1: [975, 795], BR2: [1150, 620], BR3: [1330, 440], BR4: [1505, 265],
  BR5: [3280, 620], BR6: [3455, 440], BR7: [3635, 265], BR8: [3810, 85], BR9: [5050, 620],
  BR10: [1685, 1150], BR11: [1685, 1325], BR12: [2390, 1150], BR13: [2390, 1325],
  BR14: [1065, 3630], BR15: [4165, 3455], BR16: [530, 2125], BR17: [530, 2125], BR18: [710, 2305],
  BR19: [1595, 2480], BR20: [1415, 2655], BR21: [1420, 2835], BR22: [1595, 3010],
  BR23: [3190, 2480], BR24: [3370, 2655], BR25: [3365, 2835], BR26: [3190, 3010],
  BR27: [4695, 2125], BR28: [4695, 2125], BR29: [4520, 2305], JF1: [4520, 2170], JF2: [4520, 1748],
  JF3: [4318, 1325], JF4: [3742, 1325], JF5: [3122, 1325], JF6: [2525, 1325], JF7: [1550, 1325],
  JF8: [710, 2170], JF9: [1550, 2655], JF10: [3235, 2655], JF11: [1725, 2480], JF12: [3055, 2480],
  JF13: [1685, 2390], JF14: [3100, 2390], JF15: [530, 1990], JF16: [1550, 1150], JF17: [2525, 1150],
  JF18: [3122, 1150], JF19: [3742, 1150], JF20: [4318, 1150], JF21: [4695, 1528],
  JF22: [4695, 1990], JF23: [3100, 3100], JF24: [1685, 3100], JF25: [3055, 3010],
  JF26: [1725, 3010], JF27: [3235, 2835], JF28: [1550, 2835], JF29: [1595, 1415],
  JF30: [1042, 1505], JF31: [1042, 975], JF32: [1595, 1060], JF33: [2480, 1060], JF34: [3032, 975],
  JF35: [3032, 1505], JF36: [2480, 1415], JF37: [445, 2035], JF38: [265, 1240], JF39: [4960, 705],
  JF40: [4785, 2035], JF41: [5050, 750], JF42: [5050, 1838], JF43: [5050, 2812], JF44: [4030, 3455],
  JF45: [2722, 3455], JF46: [4075, 3540], JF47: [2722, 3630], JF48: [1150, 3540],
  JF49: [1195, 3630], JF50: [175, 2855], JF51: [175, 1285], JF52: [1595, 175], JF53: [3675, 85],
  JF54: [1640, 265], JF55: [3500, 265], JF56: [1460, 440], JF57: [3320, 440], JF58: [1285, 620],
  JF59: [3145, 620], JF60: [1105, 795], JF61: [3190, 705], JF62: [620, 2215], JF63: [4608, 2215],
  MR18>BR20: [[715, 2585], [735, 2635], [770, 2650]],
  MR24>BR29: [[4375, 2650], [4435, 2625], [4485, 2575], [4515, 2510], [4520, 2435]],
  BR27>BR25: [[4690, 2690], [4650, 2765], [4585, 2820], [4520, 2835]],
  MR21>MR16: [[710, 2835], [615, 2800], [555, 2735], [535, 2670]],
  MR0>BR1: [[175, 1015], [185, 945], [215, 875], [255, 830], [310, 800]],
  MR8>BR9: [[4695, 85], [4810, 105], [4900, 150], [4985, 250], [5030, 360], [5050, 485]],
  A5>A7: [[4515, 1480], [4505, 1405], [4455, 1350]],
  B5>B7: [[870, 1330], [765, 1380], [710, 1490]],
  C1>C3: [[1950, 2300], [2895, 2305]],
  C3>JF14: [[2975, 2320]],
  C5>C7: [[535, 1310], [555, 1245], [600, 1195], [660, 1160], [710, 1150]],
  D5>D7: [[4550, 1155], [4640, 1205], [4690, 1295]],
  D13>D15: [[2870, 3185], [2395, 3190], [1915, 3185]],
  E9>E11: [[1450, 1500]],
  E13>E15: [[845, 1480], [720, 1420], [645, 1335], [620, 1240], [645, 1140], [720, 1055],
    [845, 995]],
  F1>F3: [[1450, 975]],
  F5>F7: [[2625, 975]],
  F9>F11: [[3260, 995], [3405, 1055], [3490, 1140], [3520, 1240], [3490, 1335], [3405, 1420],
    [3260, 1480]],
  F13>F15: [[2625, 1500]],
  G1>G3: [[355, 1890], [350, 1385]],
  JF39>G5: [[4895, 780], [4875, 820]],
  G5>G7: [[4870, 1875]],
  G7>JF40: [[4845, 1960]],
  H1>H3: [[5045, 3280], [5025, 3340], [4975, 3405], [4850, 3450]],
  H9>H11: [[3975, 3610], [3915, 3630]],
  H13>H15: [[1315, 3455]],
  I5>I7: [[425, 3625], [310, 3595], [245, 3545], [200, 3480], [180, 3395]],
  JF52>I13: [[1675, 105], [1730, 85]],
  J15>JF61: [[3090, 775]],
  }
