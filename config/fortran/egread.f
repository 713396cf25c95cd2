C     Standard Fortran 77 routines that read egam's external
C     representation, version 1, into arrays.  See docs/external.md.
C
C     Call EGHEAD, then EGCOMM, then the routine for the item's type,
C     then EGEND.  LU is the unit that the file is open on.  Arguments
C     that start with M give the sizes of the caller's arrays.  Real
C     arguments are DOUBLE PRECISION.  A count or length of -1 means
C     that the thing is absent.
C
C     IERR is set by EGHEAD, and once it is not 0 nothing more is read:
C       1  the file is cut short or damaged
C       2  an array is too small
C       3  the file is of another version
C
C     ------------------------------------------------------------------
C     The item's type (CHARACTER*8) and its title.
      SUBROUTINE EGHEAD(LU, KIND, TITLE, LTITLE, IERR)
      INTEGER LU, LTITLE, IERR, IVERS
      CHARACTER*(*) KIND, TITLE
      CHARACTER*16 TAG
      KIND = ' '
      IERR = 1
      READ (LU, *, END=10, ERR=10) TAG, IVERS, KIND
      IF (TAG .EQ. 'EGAM-EXTERNAL') THEN
         IERR = 0
         IF (IVERS .NE. 1) IERR = 3
      END IF
   10 CALL EGTEXT(LU, 'TITLE', TITLE, LTITLE, IERR)
      END
C
C     The N comments and their lengths.
      SUBROUTINE EGCOMM(LU, M, N, COMM, LCOMM, IERR)
      INTEGER LU, M, N, LCOMM(M), IERR, I
      CHARACTER*(*) COMM(M)
      CALL EGSIZE(LU, 'COMMENTS', M, N, IERR)
      DO 10 I = 1, N
         CALL EGTEXT(LU, 'COMMENT', COMM(I), LCOMM(I), IERR)
   10 CONTINUE
      END
C
C     A spectrum of NDIM axes.  Axis I has the channels CHAN(1,I) to
C     CHAN(2,I), and a calibration of the form FORM(I) (CHARACTER*12)
C     with NCOEF(I) coefficients.  COUNTS has N values, x fastest.
C     ERRTYP (CHARACTER*8) is 'none', 'counting', or the type of ERRORS.
C     TIMES are live and real, in seconds, or -1.  The other fields are
C     read and dropped: to keep one, call EGNUMS or EGTEXT for it.
      SUBROUTINE EGSPEC(LU, MDIM, NDIM, CHAN, FORM, UNITS, MCOEF, NCOEF,
     &                  COEF, M, N, COUNTS, ERRTYP, ERRORS, TIMES, IERR)
      INTEGER LU, MDIM, NDIM, MCOEF, NCOEF(MDIM), M, N, IERR, I, K, NP
      DOUBLE PRECISION CHAN(2,MDIM), COEF(MCOEF,MDIM), COUNTS(M),
     &                 ERRORS(M), TIMES(2)
      CHARACTER*(*) FORM(MDIM), UNITS(MDIM), ERRTYP
      CHARACTER*8 WORD
      TIMES(1) = -1
      TIMES(2) = -1
      CALL EGNUMS(LU, 'LIVE-TIME', 1, K, TIMES(1), IERR)
      CALL EGNUMS(LU, 'REAL-TIME', 1, K, TIMES(2), IERR)
      CALL EGTEXT(LU, 'MEASURED', WORD, K, IERR)
      CALL EGSIZE(LU, 'AXES', MDIM, NDIM, IERR)
      DO 10 I = 1, NDIM
         CALL EGNUMS(LU, 'CHANNELS', 2, K, CHAN(1,I), IERR)
         CALL EGWORD(LU, 'CALIBRATION', FORM(I), IERR)
         UNITS(I) = ' '
         NCOEF(I) = 0
         IF (FORM(I) .NE. 'none') THEN
            CALL EGTEXT(LU, 'UNIT', UNITS(I), K, IERR)
            CALL EGNUMS(LU, 'COEFFICIENTS', MCOEF, NCOEF(I), COEF(1,I),
     &                  IERR)
            CALL EGSKIP(LU, 'COVARIANCE', IERR)
         END IF
         IF (FORM(I) .EQ. 'deviated' .OR. FORM(I) .EQ. 'paired' .OR.
     &       FORM(I) .EQ. 'tabled')
     &      CALL EGSKIP(LU, 'DEVIATIONS', IERR)
         CALL EGEFFI(LU, IERR)
   10 CONTINUE
      CALL EGSIZE(LU, 'PARTITIONS', 2147483647, NP, IERR)
      DO 20 I = 1, NP
         CALL EGTEXT(LU, 'NAME', WORD, K, IERR)
         CALL EGSKIP(LU, 'RANGES', IERR)
   20 CONTINUE
      CALL EGWORD(LU, 'COUNT-TYPE', WORD, IERR)
      CALL EGNUMS(LU, 'COUNTS', M, N, COUNTS, IERR)
      CALL EGWORD(LU, 'ERROR-TYPE', ERRTYP, IERR)
      IF (ERRTYP(1:5) .EQ. 'float')
     &   CALL EGNUMS(LU, 'ERRORS', M, K, ERRORS, IERR)
      END
C
C     Passes over an axis's efficiency calibration.
      SUBROUTINE EGEFFI(LU, IERR)
      INTEGER LU, IERR
      CHARACTER*8 FORM, WORD
      CALL EGWORD(LU, 'EFFICIENCY', FORM, IERR)
      IF (FORM .EQ. 'none') RETURN
      CALL EGWORD(LU, 'AGAINST', WORD, IERR)
      CALL EGSKIP(LU, 'SCALE-ERROR', IERR)
      IF (FORM .EQ. 'spline') THEN
         CALL EGSKIP(LU, 'KNOTS', IERR)
         CALL EGSKIP(LU, 'VALUES', IERR)
      ELSE
         CALL EGSKIP(LU, 'SCALE', IERR)
         CALL EGSKIP(LU, 'PARAMETERS', IERR)
      END IF
      CALL EGSKIP(LU, 'COVARIANCE', IERR)
      END
C
C     A scaler.
      SUBROUTINE EGSCAL(LU, VALUE, IERR)
      INTEGER LU, IERR, N
      DOUBLE PRECISION VALUE, ONE(1)
      ONE(1) = 0
      CALL EGNUMS(LU, 'VALUE', 1, N, ONE, IERR)
      VALUE = ONE(1)
      END
C
C     A graph (NCOL = 2) or a map (NCOL = 3) of N points.  Column J has
C     the errors EMINUS and EPLUS unless NERR(J) is -1.
      SUBROUTINE EGPNTS(LU, NCOL, M, N, LABEL, VALUES, NERR, EMINUS,
     &                  EPLUS, IERR)
      INTEGER LU, NCOL, M, N, NERR(NCOL), IERR, J, K
      CHARACTER*(*) LABEL(NCOL)
      DOUBLE PRECISION VALUES(M,NCOL), EMINUS(M,NCOL), EPLUS(M,NCOL)
      DO 10 J = 1, NCOL
         CALL EGTEXT(LU, 'LABEL', LABEL(J), K, IERR)
         CALL EGNUMS(LU, 'VALUES', M, N, VALUES(1,J), IERR)
         CALL EGNUMS(LU, 'MINUS', M, NERR(J), EMINUS(1,J), IERR)
         IF (NERR(J) .GE. 0)
     &      CALL EGNUMS(LU, 'PLUS', M, K, EPLUS(1,J), IERR)
   10 CONTINUE
      END
C
C     A note of L bytes, with CHAR(10) between its lines.
      SUBROUTINE EGNOTE(LU, TEXT, L, IERR)
      INTEGER LU, L, IERR
      CHARACTER*(*) TEXT
      CALL EGTEXT(LU, 'TEXT', TEXT, L, IERR)
      END
C
C     A 1-d window of N gates: first, last, and 1 for background or 0.
      SUBROUTINE EGWIN1(LU, M, N, GATES, IERR)
      INTEGER LU, M, N, IERR
      DOUBLE PRECISION GATES(3,M)
      CALL EGNUMS(LU, 'GATES', 3*M, N, GATES, IERR)
      N = N / 3
      END
C
C     A 2-d window of N polygons.  Polygon I has NCORN(I) corners.
      SUBROUTINE EGWIN2(LU, M, N, MCORN, NCORN, XY, IERR)
      INTEGER LU, M, N, MCORN, NCORN(M), IERR, I
      DOUBLE PRECISION XY(2,MCORN,M)
      CALL EGSIZE(LU, 'POLYGONS', M, N, IERR)
      DO 10 I = 1, N
         CALL EGNUMS(LU, 'CORNERS', 2*MCORN, NCORN(I), XY(1,1,I), IERR)
         NCORN(I) = NCORN(I) / 2
   10 CONTINUE
      END
C
C     Checks that the last record is there, but not its checksum.
C     Passes over a spectrum's CURVE-DETAILS and AXIS-DETAILS.
      SUBROUTINE EGEND(LU, IERR)
      INTEGER LU, IERR
      CHARACTER*132 LINE
      LOGICAL DETAIL
      IF (IERR .NE. 0) RETURN
      DETAIL = .FALSE.
   10 READ (LU, '(A)', END=20, ERR=20) LINE
      IF (INDEX(LINE, '''END''') .GT. 0) RETURN
      IF (INDEX(LINE, '-DETAILS''') .GT. 0) DETAIL = .TRUE.
      IF (DETAIL .OR. LINE .EQ. ' ') GO TO 10
   20 IERR = 1
      END
C
C     ------------------------------------------------------------------
C     The four kinds of field.  WANT is the tag that must come next.
C
C     A word.
      SUBROUTINE EGWORD(LU, WANT, WORD, IERR)
      INTEGER LU, IERR
      CHARACTER*(*) WANT, WORD
      CHARACTER*16 TAG
      WORD = 'none'
      IF (IERR .NE. 0) RETURN
      READ (LU, *, END=10, ERR=10) TAG, WORD
      IF (TAG .EQ. WANT) RETURN
   10 IERR = 1
      END
C
C     A count N of at most M.
      SUBROUTINE EGSIZE(LU, WANT, M, N, IERR)
      INTEGER LU, M, N, IERR, K
      CHARACTER*(*) WANT
      CHARACTER*16 TAG
      N = -1
      IF (IERR .NE. 0) RETURN
      K = -2
      READ (LU, *, END=10, ERR=10) TAG, K
      IF (TAG .NE. WANT .OR. K .LT. -1) GO TO 10
      IF (K .GT. M) IERR = 2
      IF (K .LE. M) N = K
      RETURN
   10 IERR = 1
      END
C
C     N numbers.
      SUBROUTINE EGNUMS(LU, WANT, M, N, VALUES, IERR)
      INTEGER LU, M, N, IERR, I
      CHARACTER*(*) WANT
      DOUBLE PRECISION VALUES(M)
      CALL EGSIZE(LU, WANT, M, N, IERR)
      IF (N .GT. 0) READ (LU, *, END=10, ERR=10) (VALUES(I), I = 1, N)
      RETURN
   10 IERR = 1
      END
C
C     Numbers that are not wanted.
      SUBROUTINE EGSKIP(LU, WANT, IERR)
      INTEGER LU, IERR, I, N
      CHARACTER*(*) WANT
      DOUBLE PRECISION X
      CALL EGSIZE(LU, WANT, 2147483647, N, IERR)
      IF (N .GT. 0) READ (LU, *, END=10, ERR=10) (X, I = 1, N)
      RETURN
   10 IERR = 1
      END
C
C     A text of L bytes of UTF-8.  TEXT gets as many as it has room for.
      SUBROUTINE EGTEXT(LU, WANT, TEXT, L, IERR)
      INTEGER LU, L, IERR, I, J, N, LPIECE
      CHARACTER*(*) WANT, TEXT
      CHARACTER PIECE*82, BYTE*1, HEX*15
      PARAMETER (HEX = '123456789ABCDEF')
      TEXT = ' '
      CALL EGSIZE(LU, WANT, 2147483647, N, IERR)
      L = MIN(N, 0)
      DO 20 I = 1, N
         READ (LU, *, END=30, ERR=30) LPIECE, PIECE
         IF (LPIECE .GT. 80) GO TO 30
         J = 1
   10    IF (J .LE. LPIECE) THEN
            BYTE = PIECE(J:J)
            IF (BYTE .EQ. '%') THEN
               BYTE = CHAR(16*INDEX(HEX, PIECE(J+1:J+1))
     &                      + INDEX(HEX, PIECE(J+2:J+2)))
               J = J + 2
            END IF
            J = J + 1
            L = L + 1
            IF (L .LE. LEN(TEXT)) TEXT(L:L) = BYTE
            GO TO 10
         END IF
   20 CONTINUE
      RETURN
   30 IERR = 1
      END
