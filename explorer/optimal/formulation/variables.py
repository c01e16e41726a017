"""The variables of a shooting problem. Each has one condition, which applies when that variable is unknown.

| Variable | Its condition |
| --- | --- |
| The five costates of the elements, at departure | The elements at arrival are the target's. |
| The costate of the longitude | The flight ends at both the duration and the arrival longitude. |
| The logarithm of the duration, or of the engine's acceleration | The costates keep their length. |
| In a restricted flight, the threshold in place of that acceleration | The same or, for least time, it ends at 0. |
| A longitude of departure or arrival, or an element of the target | The cost is stationary in it. |

The first eight are the lanes of the Jacobi fields, in this order.
"""

COUNT = 14

COSTATES = slice(0, 6)
ELEMENT_COSTATES = slice(0, 5)
SHAPE_COSTATES = slice(1, 3)
PHASE = 5
DEPARTURE = 6
LEVEL = THRESHOLD = 7
DURATION = 8
ARRIVAL = 9
TARGET = slice(10, 14)
E, I, RAAN, ARGP = range(10, 14)  # noqa: E741

# Those in which the cost is minimised.
CHOICES = (DEPARTURE, ARRIVAL, E, I, RAAN, ARGP)
# Those that can be the parameter of a continuation, as the record of attempts names them.
NAMES = {
    PHASE: "the costate of the longitude",
    DEPARTURE: "the departure longitude",
    LEVEL: "the thrust level",
    DURATION: "the duration",
    ARRIVAL: "the arrival longitude",
    RAAN: "the target's RAAN",
    ARGP: "the target's argument of periapsis",
}
