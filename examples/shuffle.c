/* The shuffle identity: a product of two linear functions of a signature is a linear function of
 * it. This is what turns a quadratic cost into a pairing with the expected signature. */
#include "example.h"

static siglq_tensor *new_tensor(siglq_context *context, size_t level, const double *values)
{
    siglq_tensor *tensor = NULL;
    must(context, siglq_tensor_create(context, 2, level, &tensor));
    if (values != NULL) {
        must(context,
             siglq_tensor_set_values(context, tensor, values, siglq_tensor_get_length(tensor)));
    }
    return tensor;
}

static double pair(siglq_context *context, const siglq_tensor *a, const siglq_tensor *b)
{
    double value = 0;
    must(context, siglq_tensor_pair(context, a, b, &value));
    return value;
}

int main(void)
{
    const double times[] = {0, 0.25, 0.5, 1};
    const double noise[] = {0, 1, -0.5, 2};
    siglq_context *context = new_context();
    double values[15];
    must(context, siglq_signature_compute(context, 1, 3, 4, times, noise, values, COUNT(values)));
    siglq_tensor *signature = new_tensor(context, 3, values);

    /* The words are (), (0), (1), (0,0), (0,1), (1,0), (1,1). */
    siglq_tensor *a = new_tensor(context, 1, (double[]){1, 0, 2});             /* 1 + 2 W */
    siglq_tensor *b = new_tensor(context, 2, (double[]){0, 0, 0, 0, 0, 1, 0}); /* integral W dt */
    siglq_tensor *shuffled = new_tensor(context, 3, NULL);
    must(context, siglq_tensor_shuffle(context, a, b, shuffled));
    printf("<a, S> <b, S>    = %.10g\n", pair(context, a, signature) * pair(context, b, signature));
    printf("<a shuffle b, S> = %.10g\n", pair(context, shuffled, signature));

    siglq_tensor_free(shuffled);
    siglq_tensor_free(b);
    siglq_tensor_free(a);
    siglq_tensor_free(signature);
    siglq_context_free(context);
    return 0;
}
