/* Words and their indices. */
#include "support.h"

START_TEST(words_come_by_length_and_then_lexicographically)
{
    const char *expected[] = {"()", "(0)", "(1)", "(2)", "(0,0)", "(0,1)", "(0,2)", "(1,0)"};
    char text[256];
    for (size_t i = 0; i < COUNT(expected); i++) {
        OK(siglq_word_format(context, 3, i, text, sizeof text));
        ck_assert_str_eq(text, expected[i]);
    }
    OK(siglq_word_format(context, 12, 1 + 12 + 11 * 12 + 10, text, sizeof "(11,10)"));
    ck_assert_str_eq(text, "(11,10)");
    INVALID(siglq_word_format(context, 3, 4, text, 5), "capacity is 5, but must be at least 6");
}
END_TEST

START_TEST(encoding_inverts_decoding)
{
    size_t word[64];
    for (size_t letters = 1; letters <= 5; letters++) {
        for (size_t index = 0; index < count_words(letters, 4); index++) {
            size_t length = 0;
            size_t again = 0;
            OK(siglq_word_decode(context, letters, index, word, COUNT(word), &length));
            OK(siglq_word_encode(context, letters, length > 0 ? word : NULL, length, &again));
            ck_assert_uint_eq(again, index);
            ck_assert_uint_lt(index, count_words(letters, length));
        }
    }
}
END_TEST

START_TEST(counts_stop_before_they_overflow)
{
    size_t count = 0;
    char text[256];
    OK(siglq_word_count(context, 3, 7, &count));
    ck_assert_uint_eq(count, 3280);
    const size_t deepest = 8 * sizeof(size_t) - 4;
    OK(siglq_word_count(context, 2, deepest, &count));
    ck_assert_uint_eq(count, SIZE_MAX / 8);
    OK(siglq_word_format(context, 2, count - 1, text, sizeof text));
    ck_assert_uint_eq(strlen(text), 2 * deepest + 1);
    FAILS(siglq_word_format(context, 2, count, text, sizeof text), SIGLQ_OVER_LIMIT, "index is");
    FAILS(siglq_word_count(context, 2, deepest + 1, &count), SIGLQ_OVER_LIMIT, "too many words");
    FAILS(siglq_word_count(context, 1, 65, &count), SIGLQ_OVER_LIMIT, "the limit is 64");
    FAILS(siglq_word_count(context, SIZE_MAX, 1, &count), SIGLQ_OVER_LIMIT, "the limit is 0");
}
END_TEST

START_TEST(bad_words_are_named)
{
    size_t word[2] = {0, 3};
    size_t out = 0;
    INVALID(siglq_word_count(context, 0, 1, &out), "letters is 0");
    INVALID(siglq_word_encode(context, 0, word, 2, &out), "letters is 0");
    INVALID(siglq_word_decode(context, 0, 0, word, 2, &out), "letters is 0");
    INVALID(siglq_word_encode(context, 3, word, 2, &out), "word[1] is 3");
    INVALID(siglq_word_encode(context, 3, NULL, 2, &out), "word is NULL");
    INVALID(siglq_word_decode(context, 2, 7, word, 2, &out),
            "capacity is 2, but must be at least 3");
}
END_TEST

MAIN("words", words_come_by_length_and_then_lexicographically, encoding_inverts_decoding,
     counts_stop_before_they_overflow, bad_words_are_named)
