#include <math.h>
#include "timed.h"

int count = 2000;
static struct body {
  double place[3], force[3], mass;
} *bodies;

static void set_up(void) {
  bodies = calloc(count, sizeof *bodies);
  for (int at = 0; at < count; at++) bodies[at] = (struct body){{noise() >> 20, noise() >> 20, noise() >> 20}, {0}, 1 + at % 3};
}

static double kernel(void) {
  for (struct body *one = bodies; one < bodies + count; one++)
    for (struct body *other = bodies; other < one; other++) {
      double gap[3], square = 0.01;
      for (int axis = 0; axis < 3; axis++) {
        gap[axis] = other->place[axis] - one->place[axis];
        square += gap[axis] * gap[axis];
      }
      double pull = one->mass * other->mass / (square * sqrt(square));
      for (int axis = 0; axis < 3; axis++) one->force[axis] += pull * gap[axis], other->force[axis] -= pull * gap[axis];
    }
  return bodies[count / 2].force[0];
}
