// Trees that are built, walked and freed, and a linked list that is reversed.
#include "shrink.h"
#include <stdio.h>
#include <stdlib.h>

typedef struct Node {
  struct Node *left, *right;
  unsigned key;
} Node;

static Node *insert(Node *root, unsigned key) {
  Node **link = &root;
  while (*link) link = key < (*link)->key ? &(*link)->left : &(*link)->right;
  *link = malloc(sizeof(Node));
  **link = (Node){.key = key};
  return root;
}

static int height(const Node *node) {
  if (!node) return 0;
  int left = height(node->left), right = height(node->right);
  return 1 + (left > right ? left : right);
}

/** Moves a tree's nodes, in order, to the front of a list. */
static Node *flatten(Node *node, Node *list) {
  if (!node) return list;
  node->right = flatten(node->right, list);
  return flatten(node->left, node);
}

static Node *reverse(Node *list) {
  Node *reversed = NULL;
  while (list) {
    Node *next = list->right;
    list->right = reversed;
    reversed = list;
    list = next;
  }
  return reversed;
}

int main(void) {
  unsigned seed = 1, total = 0;
  for (int round = 0; round < 700 / SHRINK; round++) {
    Node *root = NULL;
    for (int i = 0; i < 10000; i++) root = insert(root, seed = seed * 1664525 + 1013904223);
    total += height(root);
    Node *list = flatten(root, NULL);
    for (int i = 0; i < 9; i++) list = reverse(list);
    for (Node *next; list; list = next) {
      total = total * 3 + list->key;
      next = list->right;
      free(list);
    }
  }
  printf("%u\n", total);
}
