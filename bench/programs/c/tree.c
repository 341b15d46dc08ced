#include "timed.h"

static struct node {
  struct node *children[2];
  uint32_t key, visits;
} *root;

static struct node **place_for(struct node **link, uint32_t key) {
  return !*link || (*link)->key == key ? link : place_for(&(*link)->children[key > (*link)->key], key);
}

static void set_up(void) {
  for (int made = 0; made < 20000; made++) {
    uint32_t key = noise() >> 16;
    struct node **link = place_for(&root, key);
    if (!*link) (*link = calloc(1, sizeof **link))->key = key;
  }
}

static double kernel(void) {
  double found = 0;
  for (int search = 0; search < 150000; search++) {
    struct node *node = *place_for(&root, noise() >> 16);
    if (node) found += ++node->visits;
  }
  return found;
}
