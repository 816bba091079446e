/* The signature of a path, word by word. This one goes once round the unit square, so it ends where
 * it began, and only level 2 tells that it moved: (S(0,1) - S(1,0)) / 2 is the area inside. */
#include "example.h"

int main(void)
{
    const double square[5][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
    siglq_context *context = new_context();
    double signature[1 + 2 + 4];
    must(context,
         siglq_signature_compute(context, 2, 2, 5, NULL, square[0], signature, COUNT(signature)));
    for (size_t w = 0; w < COUNT(signature); w++) {
        char word[16];
        must(context, siglq_word_format(context, 2, w, word, sizeof word));
        printf("S%-5s = %2g\n", word, signature[w]);
    }
    printf("area %g\n", (signature[4] - signature[5]) / 2);
    siglq_context_free(context);
    return 0;
}
