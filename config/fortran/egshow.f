C     An example: reads any external item from standard input with the
C     routines of egread.f, and lists what the arrays then hold.
C
C         gfortran -o egshow egshow.f egread.f
C         ./egshow < ge1.ext
C
      PROGRAM EGSHOW
      INTEGER LU, MCOMM, LCOMM, NCOMM, LTITLE, IERR, I
      PARAMETER (LU = 5, MCOMM = 100)
      DIMENSION LCOMM(MCOMM)
      CHARACTER KIND*8, TITLE*2000, COMM(MCOMM)*2000
      SAVE COMM
      CALL EGHEAD(LU, KIND, TITLE, LTITLE, IERR)
      CALL EGCOMM(LU, MCOMM, NCOMM, COMM, LCOMM, IERR)
      CALL CHECK(IERR)
      CALL PUTTXT('type', KIND, LEN(KIND))
      CALL PUTTXT('title', TITLE, LTITLE)
      DO 10 I = 1, NCOMM
         CALL PUTTXT('comment', COMM(I), LCOMM(I))
   10 CONTINUE
      IF (KIND .EQ. 'spectrum') CALL SPECTR(LU, IERR)
      IF (KIND .EQ. 'graph') CALL POINTS(LU, 2, IERR)
      IF (KIND .EQ. 'map') CALL POINTS(LU, 3, IERR)
      IF (KIND .EQ. 'scaler') CALL SCALER(LU, IERR)
      IF (KIND .EQ. 'note') CALL NOTE(LU, IERR)
      IF (KIND .EQ. 'window1d') CALL GATES(LU, IERR)
      IF (KIND .EQ. 'window2d') CALL POLYS(LU, IERR)
      CALL EGEND(LU, IERR)
      CALL CHECK(IERR)
      END
C
      SUBROUTINE SPECTR(LU, IERR)
      INTEGER LU, IERR, MDIM, MCOEF, M, NDIM, N, I
      PARAMETER (MDIM = 8, MCOEF = 16, M = 1048576)
      INTEGER NCOEF(MDIM)
      DOUBLE PRECISION CHAN(2,MDIM), COEF(MCOEF,MDIM), COUNTS(M),
     &                 ERRORS(M), TIMES(2)
      CHARACTER FORM(MDIM)*12, UNITS(MDIM)*16, ERRTYP*8
      SAVE COUNTS, ERRORS
      CALL EGSPEC(LU, MDIM, NDIM, CHAN, FORM, UNITS, MCOEF, NCOEF, COEF,
     &            M, N, COUNTS, ERRTYP, ERRORS, TIMES, IERR)
      CALL CHECK(IERR)
      CALL PUTNUM('times', 2, TIMES)
      DO 10 I = 1, NDIM
         CALL PUTNUM('channels', 2, CHAN(1,I))
         CALL PUTTXT('calibration', FORM(I), 12)
         CALL PUTTXT('unit', UNITS(I), 16)
         CALL PUTNUM('coefficients', NCOEF(I), COEF(1,I))
   10 CONTINUE
      CALL PUTNUM('counts', N, COUNTS)
      CALL PUTTXT('error-type', ERRTYP, 8)
      IF (ERRTYP(1:5) .EQ. 'float') CALL PUTNUM('errors', N, ERRORS)
      END
C
      SUBROUTINE POINTS(LU, NCOL, IERR)
      INTEGER LU, NCOL, IERR, M, N, NERR(3), J
      PARAMETER (M = 65536)
      DOUBLE PRECISION VALUES(M,3), EMINUS(M,3), EPLUS(M,3)
      CHARACTER*40 LABEL(3)
      SAVE VALUES, EMINUS, EPLUS
      CALL EGPNTS(LU, NCOL, M, N, LABEL, VALUES, NERR, EMINUS, EPLUS,
     &            IERR)
      CALL CHECK(IERR)
      DO 10 J = 1, NCOL
         CALL PUTTXT('label', LABEL(J), 40)
         CALL PUTNUM('values', N, VALUES(1,J))
         CALL PUTNUM('minus', NERR(J), EMINUS(1,J))
         CALL PUTNUM('plus', NERR(J), EPLUS(1,J))
   10 CONTINUE
      END
C
      SUBROUTINE SCALER(LU, IERR)
      INTEGER LU, IERR
      DOUBLE PRECISION VALUE(1)
      CALL EGSCAL(LU, VALUE(1), IERR)
      CALL CHECK(IERR)
      CALL PUTNUM('value', 1, VALUE)
      END
C
      SUBROUTINE NOTE(LU, IERR)
      INTEGER LU, IERR, L
      CHARACTER*32000 TEXT
      CALL EGNOTE(LU, TEXT, L, IERR)
      CALL CHECK(IERR)
      CALL PUTTXT('text', TEXT, L)
      END
C
      SUBROUTINE GATES(LU, IERR)
      INTEGER LU, IERR, M, N, I
      PARAMETER (M = 1000)
      DOUBLE PRECISION GATE(3,M)
      CALL EGWIN1(LU, M, N, GATE, IERR)
      CALL CHECK(IERR)
      DO 10 I = 1, N
         CALL PUTNUM('gate', 3, GATE(1,I))
   10 CONTINUE
      END
C
      SUBROUTINE POLYS(LU, IERR)
      INTEGER LU, IERR, M, MCORN, N, I
      PARAMETER (M = 100, MCORN = 1000)
      INTEGER NCORN(M)
      DOUBLE PRECISION XY(2,MCORN,M)
      SAVE XY
      CALL EGWIN2(LU, M, N, MCORN, NCORN, XY, IERR)
      CALL CHECK(IERR)
      DO 10 I = 1, N
         CALL PUTNUM('polygon', 2*NCORN(I), XY(1,1,I))
   10 CONTINUE
      END
C
C     Seventeen digits tell every double precision number apart.
      SUBROUTINE PUTNUM(NAME, N, VALUES)
      CHARACTER*(*) NAME
      INTEGER N, I
      DOUBLE PRECISION VALUES(*)
      IF (N .LT. 0) RETURN
      WRITE (*, '(2A)') NAME, ':'
      IF (N .GT. 0) WRITE (*, '(1P,3E26.16E3)') (VALUES(I), I = 1, N)
      END
C
      SUBROUTINE PUTTXT(NAME, TEXT, L)
      CHARACTER*(*) NAME, TEXT
      INTEGER L
      IF (L .EQ. 0) WRITE (*, '(2A)') NAME, ': '
      IF (L .GT. 0) WRITE (*, '(3A)') NAME, ': ',
     &                                TEXT(1:MIN(L, LEN(TEXT)))
      END
C
      SUBROUTINE CHECK(IERR)
      INTEGER IERR
      IF (IERR .EQ. 0) RETURN
      IF (IERR .EQ. 1) PRINT '(A)', 'The file is cut short or damaged'
      IF (IERR .EQ. 2) PRINT '(A)', 'An array is too small for the item'
      IF (IERR .EQ. 3) PRINT '(A)', 'The file is of another version'
      STOP 1
      END
